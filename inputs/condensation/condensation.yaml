# A uniform vapour breaks up into drops, which merge and grow.
#   spindrift run condensation.yaml && spindrift plot condensation.nc
model: lattice
title: A vapour condenses
rules: fhp3
size: [1024, 768]
density: 0.17
interaction: {range: 9}
time: {steps: 600}
output: {every: 100, average: 12, block: [4, 4]}
