# One wavelength of a shear or sound wave; the check sets `initial`.
model: lattice
size: [4096, 128]
density: 0.3
time: {steps: 2000}
output: {every: 50, block: [4096, 1]}
