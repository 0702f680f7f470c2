# A million argon molecules at rest in a closed box, as in SPARTA's collision benchmark.
model: dsmc
title: Argon in a box
gas: {species: argon, collisions: vss}
domain: {min: [0, 0, 0], max: [0.4 mm, 0.5 mm, 0.5 mm]}
grid: {cells: [40, 50, 50]}
initial: {number_density: 7.07043e22, temperature: 273.15}
boundaries: {x_min: symmetry, x_max: symmetry, y_min: symmetry, y_max: symmetry, z_min: symmetry, z_max: symmetry}
particles_per_cell: 10
time: {step: 7.0e-9, duration: 7.0e-7}
