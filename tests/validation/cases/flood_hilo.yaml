# The north side passes through the benchmark's control point, and holds its level.
model: flood
title: The 2011 tsunami in Hilo harbour
terrain: {file: "{data}/hilo/hilo.tif"}
grid: {min: {lat: 19.715, lon: 204.901}, max: {lat: 19.7576, lon: 204.965}, spacing: 0.6 arcsec}
water: [{level: -0.13}]
manning: 0.025
boundaries: {y_max: {level: {file: flood_hilo_level.csv, datum: absolute}}}
time: {duration: 4 h}
probes:
  every: 10
  points:
    tide_gauge: {lat: 19.7308, lon: 204.9447}
    HAI1125: {lat: 19.7452, lon: 204.9180}
    HAI1126: {lat: 19.7417, lon: 204.9300}
