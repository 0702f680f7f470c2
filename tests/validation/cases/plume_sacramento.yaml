# The test case of JAERI-M 82-040: five tracers from one stack near Sacramento.
model: plume
title: Sacramento, 20 November 1978
crs: EPSG:26710
terrain: {elevation: 20}
grid: {min: [620 km, 4255 km], max: [670 km, 4305 km], spacing: 1250, vertical_spacing: 50, top: 700}
weather:
  stations: "{data}/sacramento/stations.csv"
  soundings: "{data}/sacramento/sounding.csv"
  profile: {power_law: 0.16, surface_layer: 70, boundary_layer: 700}
  roughness: 0.03
  stability: D
  obukhov_length: 500
  mixing_height: 500
turbulence: {scheme: pseudo_velocity, diffusivity: similarity}
species:
  S01: {half_life: 1.0e5 h, deposition_velocity: 0.01}
  S02: {half_life: 1.0e4 h}
  S03: {half_life: 100 h}
  S04: {deposition_velocity: 0.01}
  S05: {deposition_velocity: 0.01}
sources:
  - {at: [665 km, 4257 km, 50], rate: {S01: 1, S02: 2, S03: 3, S04: 4, S05: 5}}
particles: 25000
time: {start: 1978-11-20T00:00Z, duration: 3 h}
output: {every: 1 h, heights: [2, 25]}
