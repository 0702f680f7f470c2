# Interrupted part of the way through.
model: plume
terrain: {file: hill.asc, crs: local}
grid: {top: 400, spacing: 100, vertical_spacing: 20}
weather: {stations: stations.csv, rain: {file: rain.csv}, roughness: 0.1, stability: D}
species:
  gas: {half_life: 10 min, decays_to: {ash: 1}, dose: {air: 1.0e-9, ground: 1.0e-11}}
  ash: {deposition_velocity: 0.01, washout: 1.0e-4}
sources: [{at: [-450, -100, 20], amount: {gas: 900}, end: 300, group: stack}, {file: vents.csv, end: 300}]
probes: {file: receptors.csv, every: 60}
time: {duration: 360}
output:
  every: 90
  heights: [2]
  particles_every: 90
checkpoint: {every: 1 h}
particles: 600
