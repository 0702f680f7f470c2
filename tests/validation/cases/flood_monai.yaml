model: flood
title: Monai valley in shallow water
terrain: {file: "{data}/monai/bathymetry.txt", positive: down}
grid: {spacing: 0.014}
water: [{level: 0}]
manning: 0.01
boundaries:
  x_min: {level: {file: "{data}/monai/wave.txt"}}
time: {duration: 25}
probes:
  every: 0.05
  points: {ch5: [4.521, 1.196], ch7: [4.521, 1.696], ch9: [4.521, 2.196]}
output: {every: 1}
