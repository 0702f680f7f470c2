# Argon enters a duct whose wall is 10% hotter, at a Knudsen number of 0.02 on the half width.
# The cells are long in the direction of flow, along which little changes; expect a warning.
model: dsmc
title: Heated duct
gas: {species: argon, collisions: hard_sphere}
domain: {min: [0, 0], max: [6 mm, 1 mm]}
grid: {cells: [60, 60], stretch: [0.02, 0]}
initial: {number_density: 8.4e22, temperature: 280, velocity: [336.3, 0]}
boundaries:
  x_min: {reservoir: {number_density: 8.4e22, temperature: 280, velocity: [336.3, 0]}}
  x_max: {reservoir: {number_density: 8.4e22, temperature: 280, velocity: [336.3, 0]}}
  y_min: {wall: {temperature: 308}}
  y_max: symmetry
particles_per_cell: 14
time: {step: 1.5e-8, duration: 220 us, average_from: 150 us}
