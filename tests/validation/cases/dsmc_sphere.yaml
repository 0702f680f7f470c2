# Argon at 300 K and 700 m/s past a sphere 1 mm across, at Kn 0.1. The checks change gas and grid.
model: dsmc
axisymmetric: true
gas: {mass: 6.63e-26, diameter: 3.658e-10}
domain: {min: [-1.5 mm, 0], max: [1.5 mm, 1.5 mm]}
grid: {cells: [60, 30]}
initial: &stream {number_density: 1.682e22, temperature: 300, velocity: [700, 0, 0]}
boundaries:
  x_min: {reservoir: *stream}
  x_max: {reservoir: *stream}
  y_min: symmetry
  y_max: {reservoir: *stream}
solids: [{name: ball, circle: {centre: [0, 0], radius: 0.5 mm}}]
particles_per_cell: 10
time: {step: 2e-8, duration: 2.4e-5, average_from: 1.2e-5}
