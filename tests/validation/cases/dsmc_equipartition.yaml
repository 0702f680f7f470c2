# A closed box of a mixture whose molecules start without rotation.
model: dsmc
gas: {mixture: {nitrogen: 0.6, helium: 0.3, xenon: 0.1}}
domain: {min: [0, 0], max: [0.1 mm, 0.1 mm]}
grid: {cells: [1, 1]}
initial: {number_density: 1.0e22, temperature: 500, rotational_temperature: 0}
boundaries: {x_min: periodic, x_max: periodic, y_min: periodic, y_max: periodic}
particles_per_cell: 1000
ensembles: 100
time: {duration: 1.0e-4, step: 2.5e-8}
output: {every: 2.5e-6}
