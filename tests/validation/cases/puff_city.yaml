# A stack and a district under four days of hourly weather from one of AERMOD's test cases.
model: puff
title: A stack and a district
terrain: {elevation: 0}
grid: {min: [-26 km, -28 km], max: [26 km, 28 km], spacing: 2 km, vertical_spacing: 50, top: 2500}
weather: {aermet: "{data}/formats/weather/AERMET2.SFC"}
species:
  SO2: {deposition_velocity: 0.005, converts_to: {sulphate: {rate: 0.02 / h, yield: 1.5}}}
  sulphate: {deposition_velocity: 0.001}
sources:
  - {at: [3 km, -2 km, 120], stack: {diameter: 5, exit_speed: 15, temperature: 410}, rate: {SO2: 500}}
  - {area: {min: [-2 km, -1 km], max: [0, 1 km], height: 15}, rate: {SO2: 20}}
time: {duration: 96 h}
output:
  every: 1 h
  averages: [24 h]
  nests: {centre: {min: [-10 km, -9 km], max: [10 km, 9 km], spacing: 1 km}}
