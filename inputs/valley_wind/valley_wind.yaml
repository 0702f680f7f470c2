# A morning in an invented valley, from three invented stations. The air is calm in the village at
# first; by noon a north-westerly has reached it.
#   spindrift run valley_wind.yaml && spindrift plot valley_wind.nc
model: wind
title: A morning in a valley
crs: EPSG:32632
terrain: valley.asc
grid: {spacing: 100, vertical_spacing: 8, top: 3000}
weather:
  stations: stations.csv
  roughness: 0.1
probes:
  points: {village: [506000, 5204500, 10], knoll: [508200, 5203900, 10]}
output: {every: 2 h, heights: [10, 50, 100, 200, 400]}
