# The start of the dam break of the validation.
model: sph
spacing: 0.02
domain: {min: [0, -0.5, 0], max: [3.22, 0.5, 2.5]}
solids: [{name: container, box: {min: [0.6635, -0.2015, 0], max: [0.8245, 0.2015, 0.161]}}]
water: [{box: {min: [1.992, -0.5, 0], max: [3.22, 0.5, 0.55]}}]
time: {duration: 0.15}
