model: sph
title: Monai valley, 1993 Okushiri tsunami at 1:400
spacing: 0.014
terrain: {file: "{data}/monai/bathymetry.txt", positive: down}
water: [{level: 0}]
boundaries: {x_min: {wave: {file: "{data}/monai/wave.txt"}}}
time: {duration: 25}
probes:
  every: 0.05
  points: {ch5: [4.521, 1.196], ch7: [4.521, 1.696], ch9: [4.521, 2.196]}
output: {every: 1}
