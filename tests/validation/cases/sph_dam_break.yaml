model: sph
title: Dam break against a container (SPHERIC test 2)
spacing: 0.02
domain: {min: [0, -0.5, 0], max: [3.22, 0.5, 2.5]}
solids: [{name: container, box: {min: [0.6635, -0.2015, 0], max: [0.8245, 0.2015, 0.161]}}]
water: [{box: {min: [1.992, -0.5, 0], max: [3.22, 0.5, 0.55]}}]
time: {duration: 2}
probes:
  every: 0.005
  points:
    near_gate: [1.488, 0]
    before_box: [0.992, 0]
    behind_box: [0.496, 0]
    reservoir: [2.638, 0]
    P1: [0.8245, -0.0255, 0.021]
    P3: [0.8245, -0.0255, 0.101]
output: {every: 0.5}
