model: flood
title: Tsunami through the streets of Seaside, Oregon at 1:50
terrain: {file: "{data}/seaside/bathymetry.tif"}
grid: {min: [0.04, -13.2], max: [43.6, 8.4], spacing: 0.08}
nests:
  town: {min: [30, -5], max: [43, 5], spacing: 0.02}
zones:
  street: {min: [32.2, -1.8], max: [35.8, 0.6], spacing: 0.02, start: 24, end: 29}
water: [{level: 0.97, from: [1, 0]}]
manning: 0.01
boundaries:
  x_min:
    piston: {file: "{data}/seaside/paddle.txt", column: Wmdisp, scale: 0.47}
time: {duration: 32}
probes: {every: 0.02, file: "{data}/seaside/streets.csv"}
output: {every: 4}
