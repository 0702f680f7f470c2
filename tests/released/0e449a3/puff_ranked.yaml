# Interrupted part of the way through.
model: puff
terrain: {file: hill.asc, crs: local}
grid: {top: 400, spacing: 100, vertical_spacing: 20}
weather: {stations: stations.csv, rain: {file: rain.csv}, roughness: 0.1, stability: D}
species:
  gas: {half_life: 10 min, decays_to: {ash: 1}, dose: {air: 1.0e-9, ground: 1.0e-11}}
  ash: {deposition_velocity: 0.01, washout: 1.0e-4}
sources: [{at: [-450, -100, 20], rate: {gas: 5}, group: stack}, {file: vents.csv, group: vents}]
probes: {file: receptors.csv, every: 60}
time: {duration: 360}
output:
  every: 90
  heights: [2]
  averages: [120]
  statistics: [{average: 60, highest: [1, 2], limits: {gas: 1.0e-5}}]
  nests: {near: {min: [-400, -200], max: [0, 200], spacing: 50}}
checkpoint: {every: 1 h}
