model: flood
title: Made-up houses at Aonae in the first wave of 12 July 1993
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
zones:
  cape: {min: {lat: 42.0425, lon: 139.4532}, max: {lat: 42.0443, lon: 139.45562}, spacing: 1,
         start: 295, end: 415}
solids:
  - {name: house_00, box: {min: [139.45380, 42.0429, -5], max: [139.45395, 42.0430, 16]}}
  - {name: house_01, box: {min: [139.45430, 42.0429, -5], max: [139.45445, 42.0430, 16]}}
  - {name: house_02, box: {min: [139.45480, 42.0429, -5], max: [139.45495, 42.0430, 16]}}
  - {name: house_10, box: {min: [139.45380, 42.0433, -5], max: [139.45395, 42.0434, 16]}}
  - {name: house_11, box: {min: [139.45430, 42.0433, -5], max: [139.45445, 42.0434, 16]}}
  - {name: house_12, box: {min: [139.45480, 42.0433, -5], max: [139.45495, 42.0434, 16]}}
  - {name: house_20, box: {min: [139.45380, 42.0437, -5], max: [139.45395, 42.0438, 16]}}
  - {name: house_21, box: {min: [139.45430, 42.0437, -5], max: [139.45445, 42.0438, 16]}}
  - {name: house_22, box: {min: [139.45480, 42.0437, -5], max: [139.45495, 42.0438, 16]}}
earthquake: {uplift: "{data}/okushiri/uplift.tif"}
water: [{level: 0}]
manning: 0.02
boundaries: {x_min: open, x_max: open, y_min: open, y_max: open}
time: {duration: 20 min}
output: {every: 1 min}
