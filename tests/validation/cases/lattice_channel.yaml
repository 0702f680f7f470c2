# Flow between two walls, driven by a uniform force. The last record averages the steady part.
model: lattice
size: [4096, 48]
density: 0.3
boundaries: {y_min: wall, y_max: wall}
forcing: {rate: 1e-4}
time: {steps: 16000}
output: {average: 4000, block: [4096, 1]}
