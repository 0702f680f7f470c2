# Project Prairie Grass. The validation sets the weather and the rate of each run.
model: plume
title: Prairie Grass
terrain: {elevation: 0}
grid: {min: [-50, -850], max: [850, 850], spacing: 10, vertical_spacing: 1, top: 1000}
weather:
  wind: {speed: 5, direction: 270, height: 2}
  roughness: 0.006
species: {SO2: {}}
sources:
  - {at: [0, 0, 0.46], rate: {SO2: 1}}
particles: 100000
time: {duration: 20 min}
probes:
  arcs: {centre: [0, 0], radii: [50, 100, 200, 400, 800], bearings: {from: 0, to: 180, step: 1}, height: 1.5}
output: {every: 10 min, heights: [1.5]}
