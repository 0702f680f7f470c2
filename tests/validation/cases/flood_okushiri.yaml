model: flood
title: Okushiri, 12 July 1993
terrain:
  file:
    - "{data}/okushiri/MB05.tif"
    - "{data}/okushiri/MO01.tif"
    - "{data}/okushiri/AO15.tif"
    - "{data}/okushiri/OK03.tif"
    - "{data}/okushiri/OK24.tif"
grid: {min: {lat: 40.5, lon: 138}, max: {lat: 43.7, lon: 140.8}, spacing: 24 arcsec}
nests:
  island: {min: {lat: 42.0, lon: 139.39}, max: {lat: 42.27, lon: 139.6}, spacing: 70}
  aonae: {min: {lat: 42.035, lon: 139.437}, max: {lat: 42.07, lon: 139.495}, spacing: 15}
  monai: {min: {lat: 42.095, lon: 139.414}, max: {lat: 42.103, lon: 139.426}, spacing: 4}
earthquake: {uplift: "{data}/okushiri/uplift.tif"}
water: [{level: 0}]
manning: 0.02
boundaries: {x_min: open, x_max: open, y_min: open, y_max: open}
time: {duration: 20 min}
output: {every: 1 min}
