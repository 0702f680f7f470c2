# Nitrogen at Mach 5 past a cold cylinder, at a Knudsen number of 0.1 on the diameter.
model: dsmc
title: Nitrogen at Mach 5 past a cylinder
gas: {species: nitrogen}
domain: {min: [-0.15, 0], max: [0.25, 0.2]}
grid: {cells: [120, 60]}
boundaries:
  x_min: {reservoir: {number_density: 1.2e20, temperature: 200, velocity: [1440, 0]}}
  x_max: vacuum
  y_min: symmetry
  y_max: {reservoir: {number_density: 1.2e20, temperature: 200, velocity: [1440, 0]}}
solids:
  - {name: cylinder, circle: {centre: [0, 0], radius: 0.05}, wall: {temperature: 300}}
particles_per_cell: 10
time: {duration: 2 ms, average_from: 0.8 ms}
