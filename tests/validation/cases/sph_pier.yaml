model: sph
title: Square pier 3 m wide in a current 3 m deep at 2.5 m/s
spacing: 0.5
domain: {min: [0, 0, 0], max: [54, 24, 7]}
solids: [{name: pier, box: {min: [21, 10.5, 0], max: [24, 13.5, 7]}}]
water: [{level: 3, velocity: [2.5, 0, 0]}]
boundaries: {x_min: {flow: sph_pier.csv}, x_max: {flow: sph_pier.csv}}
time: {duration: 40}
probes: {every: 0.1, points: {up: [8, 12], beside: [8, 4], down: [48, 4]}}
