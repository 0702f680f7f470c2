# Interrupted part of the way through.
model: sph
spacing: 0.025
domain: {min: [0, 0], max: [2, 0.5]}
solids: [{name: step, box: {min: [1.2, 0], max: [1.4, 0.1]}}]
water: [{level: 0.2}]
boundaries: {x_min: {piston: piston.csv}, x_max: outfall}
time: {duration: 0.4}
probes: {every: 0.05, points: {gauge: [0.5]}}
output: {every: 0.1}
checkpoint: {every: 1 h}
