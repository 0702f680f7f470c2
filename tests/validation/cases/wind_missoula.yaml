# Four stations in and above the Missoula valley, through a day of light winds.
model: wind
title: Missoula, 21 June 2018
terrain: "{data}/missoula/terrain.tif"
grid: {spacing: 120, vertical_spacing: 10, top: 3500}
weather:
  stations: ["{data}/missoula/KMSO.csv", "{data}/missoula/PNTM8.csv",
             "{data}/missoula/TR266.csv", "{data}/missoula/TS934.csv"]
  roughness: 0.1
time: {start: 2018-06-21T03:00Z, duration: 24 h}
output: {every: 1 h}
