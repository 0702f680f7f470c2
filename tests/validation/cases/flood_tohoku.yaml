model: flood
title: Tohoku 2011 at two buoys
terrain: {file: "{data}/tohoku/nw_pacific_4min.tif"}
grid: {min: {lat: 28, lon: 138}, max: {lat: 48, lon: 160}, spacing: 4 arcmin}
earthquake: {file: "{data}/tohoku/ucsb_shao2011.txt", rupture: instant}
water: [{level: 0}]
manning: 0.025
boundaries: {x_min: open, x_max: open, y_min: open, y_max: open}
time: {duration: 2 h}
probes:
  every: 10
  points: {dart_21418: {lat: 38.7178, lon: 148.6983}, dart_21413: {lat: 30.5278, lon: 152.1228}}
output: {every: 10 min}
