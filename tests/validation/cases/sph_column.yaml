model: sph
title: A bore strikes a square column (Yeh and Petroff)
spacing: 0.01
domain: {min: [0, -0.305, 0], max: [1.6, 0.305, 1]}
solids:
  - {name: column, box: {min: [0.9, -0.06, 0], max: [1.02, 0.06, 0.75]}}
water:
  - box: {min: [0, -0.305, 0], max: [0.4, 0.305, 0.3]}
  - level: 0.01
time: {duration: 2}
probes: {every: 0.005, points: {front: [0.814, 0, 0.026]}}
