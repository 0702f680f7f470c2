# Interrupted part of the way through.
model: dsmc
gas: {mixture: {argon: 0.7, nitrogen: 0.3}}
domain: {min: [0, 0], max: [1.2 mm, 0.8 mm]}
grid: {cells: [12, 8]}
initial: {number_density: 5.0e21, temperature: 300}
boundaries:
  x_min: {reservoir: {number_density: 5.0e21, temperature: 300, velocity: [400, 0]}}
  x_max: vacuum
  y_min: {wall: {temperature: {file: heating.csv}}}
  y_max: symmetry
solids: [{name: rod, circle: {centre: [0.5 mm, 0.4 mm], radius: 0.15 mm}, wall: {temperature: 500}}]
particles_per_cell: 8
time: {step: 5.0e-8, duration: 2.0e-6}
probes: {every: 2.5e-7, points: {wake: [0.85 mm, 0.45 mm]}}
output: {every: 5.0e-7, particles_every: 1.0e-6}
checkpoint: {every: 1 h}
