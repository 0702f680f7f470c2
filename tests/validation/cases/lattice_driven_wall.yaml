# The settings that Kawai and others timed (JAERI-Data/Code 2000-024, section 7.3).
model: lattice
size: [300, 300]
density: 0.1
interaction: {range: 15}
boundaries: {y_min: wall, y_max: wall}
forcing: {region: top, rate: 0.1}
time: {settle: 100, steps: 1200}
output: {block: [10, 10]}
