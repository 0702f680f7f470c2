# A cylinder in a stream sheds vortices, at a Reynolds number of about 150.
#   spindrift run vortex_street.yaml
#   spindrift plot vortex_street.nc --var vorticity
model: lattice
title: A vortex street
rules: fhp3
size: [4096, 1440]
density: 0.2
initial: {flow: [0.35, 0]}
boundaries: {y_min: slip, y_max: slip}
solids:
  - name: cylinder
    circle: {centre: [400, 600], radius: 90}
time: {steps: 28000}
output: {every: 2000, average: 400, block: [24, 24]}
