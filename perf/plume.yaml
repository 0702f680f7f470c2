# A million particles for 20 steps in the wind over a Gaussian hill, on 100 x 100 x 50 cells of 2 m:
# the case on which QES-Plume is timed.
model: plume
title: Particles over a Gaussian hill
terrain: {file: [wind_hill.asc, wind_plain.asc], crs: local}
grid: {spacing: 2, vertical_spacing: 2, stretch: 1, top: 100}
weather:
  wind: {speed: 5, direction: 270, height: 10}
  roughness: 0.1
species: {tracer: {}}
sources:
  - {volume: {min: [10, 40, 0], max: [130, 160, 40]}, amount: {tracer: 1}}
particles: 1000000
time: {duration: 4, step: 0.2}
