# A cold-gas thruster: nitrogen at 200 Pa expands through a throat 0.4 mm wide into a vacuum.
model: dsmc
title: Nitrogen through a conical nozzle
axisymmetric: true
gas: {species: nitrogen}
domain: {min: [0, 0], max: [3 mm, 1 mm]}
grid: {cells: [120, 40], gather: {x: [0.4 mm], y: [0.2 mm], ratio: 3}}
initial:
  temperature: 300
  regions: [{box: {min: [0, 0], max: [0.6 mm, 0.5 mm]}, pressure: 200}]
boundaries:
  x_min: {pressure: {pressure: 200, temperature: 300}}
  x_max: vacuum
  y_min: axis
  y_max: vacuum
solids:
  - name: nozzle
    polygon: [[0, 0.45 mm], [0.3 mm, 0.45 mm], [0.6 mm, 0.2 mm], [1.7 mm, 0.6 mm], [1.7 mm, 0.65 mm],
              [0.1 mm, 0.65 mm], [0.1 mm, 1 mm], [0, 1 mm]]
particles_per_cell: 200
time: {duration: 30 us, average_from: 15 us}
