# 200^3 cells of 1 m over a Gaussian hill 15.9 m high with sigma 12.25 m, the case on which
# QES-Winds is timed. contests.py also runs it with SOR, its method.
model: wind
title: Gaussian hill
terrain: {file: [wind_hill.asc, wind_plain.asc], crs: local}
grid: {spacing: 1, vertical_spacing: 1, stretch: 1, top: 200}
weather:
  wind: {speed: 5, direction: 270, height: 10}
  roughness: 0.1
