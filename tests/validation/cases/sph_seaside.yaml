model: sph
title: Tsunami through the streets of Seaside, Oregon at 1:50
spacing: 0.04
domain: {min: [0, -1.6, 0], max: [43.6, 0.8, 2]}
terrain: {file: "{data}/seaside/bathymetry.tif"}
water: [{level: 0.97}]
boundaries:
  x_min: {piston: {file: "{data}/seaside/paddle.txt", column: Wmdisp, scale: 0.47}}
time: {duration: 32}
probes:
  every: 0.02
  points:
    wg3: [18.618, 0]
    B1: [33.721, -0.588]
    B4: [35.176, -0.406]
    B6: [36.635, -0.229]
    B9: [40.668, 0.269]
output: {every: 1}
