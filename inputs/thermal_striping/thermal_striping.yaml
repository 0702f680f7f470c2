# The temperature at a duct's inlet oscillates, and the heat flux into its wall follows.
model: dsmc
title: Thermal striping
gas: {species: argon}
domain: {min: [0, 0], max: [3 mm, 0.5 mm]}
grid: {cells: [36, 8]}
initial: {pressure: 60 Pa, temperature: 280, velocity: [150, 0]}
boundaries:
  x_min:
    reservoir:
      pressure: 60 Pa
      temperature: {mean: 280, amplitude: 70, period: 20 us}
      velocity: [150, 0]
  x_max: {reservoir: {pressure: 45 Pa, temperature: 280, velocity: [150, 0]}}
  y_min: {wall: {temperature: 280}}
  y_max: symmetry
particles_per_cell: 20
ensembles: 24
time: {duration: 100 us}
output: {every: 2 us}
