# The bore on a column of Yeh and Petroff, with particles only around the column.
model: flood
title: A bore strikes a square column in a zone
terrain: {elevation: 0}
grid: {min: [0, -0.305], max: [1.6, 0.305], spacing: 0.01}
zones:
  middle: {min: [0.6, -0.305], max: [1.3, 0.305], spacing: 0.01}
solids:
  - {name: column, box: {min: [0.9, -0.06, 0], max: [1.02, 0.06, 0.75]}}
water:
  - box: {min: [0, -0.305, 0], max: [0.4, 0.305, 0.3]}
  - level: 0.01
manning: 0.01
time: {duration: 2}
probes: {every: 0.005, points: {front: [0.814, 0]}}
