# An invented release of fission products in a valley, while the wind backs from west to south and a
# shower passes. The amounts and dose factors are round numbers for illustration, not for use.
#   spindrift run accident.yaml && spindrift plot accident.nc
model: plume
title: An accident in a valley
crs: EPSG:32632
terrain: {file: terrain.asc, crs: "EPSG:32632"}
grid: {spacing: 200, vertical_spacing: 10, top: 2000}
weather:
  stations: stations.csv
  roughness: 0.3
  cloud_cover: 0.8
  rain: {file: rain.csv}
species:
  Te132:
    unit: Bq
    half_life: 3.2 day
    decays_to: {I132: 1}
    size: &fine {diameter: 2 um, geometric_deviation: 2, density: 2500}
    deposition_velocity: 0.002
    washout: 1.0e-4
    dose: {air: 7.0e-13, ground: 2.0e-16}
  I132: {unit: Bq, half_life: 2.3 h, deposition_velocity: 0.002, washout: 1.0e-4, dose: {air: 1.4e-13, ground: 2.0e-15}}
  Cs137: {unit: Bq, half_life: 30.1 year, size: *fine, deposition_velocity: 0.002, washout: 1.0e-4, dose: {air: 1.5e-12, ground: 6.0e-16}}
  I131: {unit: Bq, half_life: 8.02 day, deposition_velocity: 0.01, washout: 5.0e-5, dose: {air: 6.0e-12, ground: 4.0e-16}}
sources:
  - name: burst
    at: [503.5 km, 5204.5 km, 30]
    spread: [20, 15]
    amount: {I131: 20 TBq, Cs137: 2 TBq, Te132: 10 TBq}
  - name: vent
    at: [503.5 km, 5204.5 km, 60]
    stack: {diameter: 2, exit_speed: 6, temperature: 60 degC}
    timetable:
      - {from: 10 min, rate: {I131: 20 GBq/s, Cs137: 2 GBq/s, Te132: 10 GBq/s}}
      - {from: 90 min, rate: {I131: 8 GBq/s, Cs137: 1 GBq/s, Te132: 4 GBq/s}}
    end: 3 h
particles: 500000
time: {start: 2024-05-14T14:00Z, duration: 4 h}
probes:
  points: {village: [508 km, 5207 km, 1.5], town: [506 km, 5213 km, 1.5]}
  every: 10 min
output:
  every: 1 h
  heights: [1.5]
  sums: {iodine: [I131, I132]}
