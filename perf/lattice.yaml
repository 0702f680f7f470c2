# FHP-III on a periodic lattice. For FHP-I, run it with --set rules=fhp1.
model: lattice
title: Lattice gas at rest
rules: fhp3
size: [4096, 4096]
density: 0.3
time: {steps: 16}
