# A stream meets a mirror, and a normal shock runs back up it.
model: dsmc
gas: {species: argon}
domain: {min: [0, 0], max: [8 mm, 1 mm]}
grid: {cells: [600, 1]}
initial: {number_density: 1.5e22, temperature: 300, velocity: [700, 0]}
boundaries:
  x_min: {reservoir: {number_density: 1.5e22, temperature: 300, velocity: [700, 0]}}
  x_max: symmetry
  y_min: periodic
  y_max: periodic
particles_per_cell: 40
ensembles: 4
time: {duration: 1.8e-5}
output: {every: 3.0e-7}
