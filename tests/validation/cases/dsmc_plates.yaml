# Hard spheres between diffuse plates. check_dsmc.py sets the density and what drives the gas.
model: dsmc
gas: {mass: 6.63e-26, diameter: 3.658e-10, collisions: hard_sphere}
domain: {min: [0, 0], max: [1 mm, 1 mm]}
grid: {cells: [1, 60]}
initial: {number_density: 1.491e21, temperature: 273}
boundaries:
  x_min: periodic
  x_max: periodic
  y_min: {wall: {temperature: 273}}
  y_max: {wall: {temperature: 273}}
particles_per_cell: 40
ensembles: 16
time: {duration: 1.0e-3}
