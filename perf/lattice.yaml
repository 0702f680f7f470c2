# FHP-III on a periodic lattice. contests.py also runs it as FHP-I.
model: lattice
title: Lattice gas at rest
rules: fhp3
size: [4096, 4096]
density: 0.3
time: {steps: 16}
