# Interrupted part of the way through.
model: sph
spacing: 0.4
terrain: {file: [shoal.asc, beach.asc], crs: local}
solids: [{buildings: huts.geojson}, {name: pile, cylinder: {base: [3, 4, -2], radius: 0.6, height: 4}}]
water: [{level: 0}]
boundaries: {x_min: {wave: wave.csv}}
time: {duration: 2}
probes: {every: 0.25, points: {gauge: [2, 2], bed: [1, 3, -0.5]}}
output: {every: 0.5}
checkpoint: {every: 1 h}
