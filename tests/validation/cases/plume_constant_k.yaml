# A steady point source in a uniform wind with constant diffusivities, which has an exact solution.
model: plume
title: Constant diffusivity
terrain: {elevation: 0}
grid: {min: [-3 km, -5 km], max: [12 km, 5 km], spacing: 200, vertical_spacing: 25, top: 1200}
weather:
  wind: {speed: 4, direction: 270, height: 10}
  profile: uniform
  mixing_height: 1200
turbulence: {scheme: random_walk, diffusivity: {horizontal: 200, vertical: 10}}
species: {tracer: {}}
sources:
  - {at: [0, 0, 100], rate: {tracer: 1}}
particles: 400000
time: {duration: 2 h}
probes:
  points: {near: [4000, 0, 2], far: [8000, 0, 2], aside: [8000, 900, 100]}
output: {every: 1 h}
