# A tracer that fills the mixed layer, and so must stay uniform.
model: plume
terrain: {elevation: 0}
grid: {min: [-50 km, -50 km], max: [50 km, 50 km], spacing: 5 km, vertical_spacing: 20, top: 1000}
weather: {wind: {speed: 3, direction: 270, height: 10}, roughness: 0.1, mixing_height: 400}
species: {tracer: {}}
sources:
  - {volume: {min: [0, 0, 0], max: [10, 10, 400]}, amount: {tracer: 1}}
particles: 300000
time: {duration: 30 min}
output: {particles_every: 30 min}
