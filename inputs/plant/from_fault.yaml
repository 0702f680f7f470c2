# The plant of plant.yaml as a zone of a flood that starts from a fault. The zone's spacing alone sets
# the cost: at 0.3 m it starts with 52 million particles.
model: flood
title: A tsunami from its fault floods a power plant
terrain: {file: [terrain.asc, coast.asc, sea.asc], crs: local}
grid: {spacing: 250}
nests:
  shelf: {min: [-3 km, -2 km], max: [1 km, 2.5 km], spacing: 50}
  site: {min: [-200, -200], max: [650, 550], spacing: 5}
zones:
  plant: {min: [0, 0], max: [537, 326], spacing: 2, start: auto}
earthquake: {at: [-15 km, 0], depth: 1 km, length: 18 km, width: 9 km, strike: 0, dip: 40, rake: 90,
             slip: 12}
solids:
  - buildings: buildings.geojson
  - {name: hall, mesh: hall.obj}
  - {name: tank, cylinder: {base: [366, 280, 2], radius: 13, height: 18}}
water: [{level: 0}]
manning: 0.02
boundaries: {x_min: open, y_min: open, y_max: open}
time: {duration: 5 min}
probes:
  every: 1
  points: {harbour: [200, 163], yard: [300, 150], first_room: [342, 102], second_room: [342, 164],
           sealed_room: [342, 211]}
output: {every: 20}
checkpoint: {every: 15 min}
