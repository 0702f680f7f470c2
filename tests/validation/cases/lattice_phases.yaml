# Liquid and gas in a periodic box; the check sets the interaction and the start.
model: lattice
size: [512, 256]
density: 0.05
time: {steps: 6000}
output: {average: 1200, block: [512, 1]}
