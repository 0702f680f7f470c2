# An invented bay and town; make_town.py writes the files. Halve the spacing for a finer run that
# takes 16 times as long.
model: sph
title: A tsunami enters a coastal town
spacing: 1.25
terrain: {file: terrain.asc}
roughness: 0.02
solids:
  - buildings: buildings.geojson
  - name: breakwater
    polygon: {points: [[58, 92], [62, 91], [74, 128], [70, 129]], top: 2}
water:
  - level: 0
boundaries:
  x_min: {wave: {file: wave.csv}}
time: {duration: 45}
probes:
  every: 0.25
  points: {bay: [70, 72], seafront: [116, 84], back_street: [172, 84]}
output: {every: 3}
