# Half a day of the example city's inventory, in a steady wind.
model: puff
title: Puffs over a city
terrain: {elevation: 10}
grid: {min: [708 km, 2532 km], max: [760 km, 2588 km], spacing: 2 km, vertical_spacing: 25, top: 2500}
weather:
  wind: {speed: 3, direction: 120, height: 10}
  roughness: 0.5
  stability: D
species:
  SO2: {deposition_velocity: 0.005}
sources:
  - {file: ../inputs/city/stacks.csv}
  - {file: ../inputs/city/districts.csv}
puffs: {pieces: 0}
time: {duration: 12 h}
output:
  nests: {centre: {min: [724 km, 2550 km], max: [744 km, 2568 km], spacing: 1 km}}
