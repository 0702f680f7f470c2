# Interrupted part of the way through.
model: wind
terrain: {file: hill.asc, crs: local}
grid: {top: 400, spacing: 100, vertical_spacing: 20}
weather: {stations: stations.csv, rain: {file: rain.csv}, roughness: 0.1, stability: D}
probes: {file: receptors.csv}
time: {duration: 1200}
output: {every: 300, heights: [10]}
checkpoint: {every: 1 h}
