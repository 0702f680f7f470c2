# A shear wave decays under collisions that are read from a table. This one is FHP-III.
model: lattice
title: A shear wave under a table of collisions
rules: {file: fhp3.csv}
size: [2048, 128]
density: 0.3
initial: {shear_wave: 0.1, exact: true}
time: {steps: 2000}
output: {every: 200, block: [256, 2]}
