# The start of DualSPHysics's dam-break example: a pillar in a tank.
model: sph
spacing: 0.0085
domain: {min: [0, 0, 0], max: [1.6, 0.67, 0.6]}
solids: [{box: {min: [0.9, 0.24, 0], max: [1.02, 0.36, 0.45]}}]
water: [{box: {min: [0, 0, 0], max: [0.4, 0.67, 0.3]}}]
time: {duration: 0.03}
