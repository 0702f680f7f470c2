# A summer day in an invented city: 39 stacks and 998 area sources, under a sea breeze.
#   spindrift run city.yaml && spindrift plot city.nc --var SO2_run_mean
model: puff
title: A day in a city
crs: EPSG:32649
terrain: {elevation: 10}
grid: {min: [708 km, 2532 km], max: [760 km, 2588 km], spacing: 2 km, vertical_spacing: 25, top: 2500}
weather:
  stations: weather.csv
  roughness: 0.5
  cloud_cover: 0.4
  temperature: 302
species:
  SO2: {deposition_velocity: 0.005, converts_to: {sulphate: {rate: 0.02 / h, yield: 1.5}}}
  sulphate: {deposition_velocity: 0.001}
sources:
  - {file: stacks.csv, group: industry}
  - file: districts.csv
    group: districts
    factors:
      hour: [0.4, 0.4, 0.4, 0.4, 0.5, 0.8, 1.3, 1.5, 1.3, 1.1, 1.1, 1.3,
             1.3, 1.1, 1.0, 1.0, 1.2, 1.6, 1.7, 1.4, 1.1, 0.9, 0.7, 0.5]
      weekday: [1, 1, 1, 1, 1, 0.9, 0.8]
      utc_offset: 8
puffs: {pieces: 0}                                   # one virtual point for each square
time: {start: 2024-07-05T00:00+08:00, duration: 24 h}
probes:
  points: {centre: [734 km, 2559 km, 2], park: [728 km, 2564 km, 2], suburb: [718 km, 2570 km, 2]}
output:
  every: 1 h
  heights: [2]
  nests: {centre: {min: [724 km, 2550 km], max: [744 km, 2568 km], spacing: 1 km}}
  statistics:
    - {average: 1 h, highest: [1, 2], percentiles: [90], limits: {SO2: 125 ug/m3}}
