model: flood
title: Solitary wave on a conical island
terrain: {file: "{data}/conical_island/basin.tif", crs: local}
grid: {spacing: 0.04}
water:
  - level: 0.32
  - solitary_wave: {height: 0.0307, crest: 4}
manning: 0.012
boundaries: {x_min: open, x_max: open}
time: {duration: 12}
probes:
  every: 0.04
  points: {g6: [9.36, 13.8], g9: [10.36, 13.8], g16: [12.96, 11.22], g22: [15.56, 13.8]}
