# Run TU03B of Taylor and Teunissen (1987). The wind is that of the reference mast, far upwind.
model: wind
title: Askervein, 3 October 1983
terrain: "{data}/askervein/terrain.tif"
grid: {spacing: 20, vertical_spacing: 4, top: 1000}
weather:
  wind: {speed: 8.9, direction: 210, height: 10}
  roughness: 0.03
  stability: D
probes: {file: "{data}/askervein/masts.csv"}
