# Interrupted part of the way through.
model: lattice
size: [64, 32]
density: 0.3
boundaries: {y_min: wall, y_max: slip}
solids: [{name: post, circle: {centre: [16, 14], radius: 4}}, {picture: rock.pbm}]
forcing: {rate: 0.01}
time: {steps: 45, settle: 5}
output: {every: 15, average: 8, block: [8, 8]}
checkpoint: {every: 1 h}
