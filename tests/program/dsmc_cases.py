"""Cases and constants that the tests of dsmc share."""

import netCDF4
import numpy as np

BOLTZMANN, MASS, DENSITY, TEMPERATURE = 1.380649e-23, 6.63e-26, 1e21, 300
PRESSURE = DENSITY * BOLTZMANN * TEMPERATURE
SPEED = np.sqrt(2 * BOLTZMANN * TEMPERATURE / MASS)
FLUX = DENSITY * SPEED / (2 * np.sqrt(np.pi))

BOX = """\
model: dsmc
gas: {species: argon}
domain: {min: [0, 0], max: [1 mm, 1 mm]}
grid: {cells: [8, 8]}
initial: {number_density: 1e21, temperature: 300}
boundaries: {x_min: periodic, x_max: periodic, y_min: symmetry, y_max: symmetry}
particles_per_cell: 100
time: {step: 2e-7, duration: 4e-5}
"""
DEEP = ("domain={min: [0, 0, 0], max: [1 mm, 1 mm, 1 mm]}", "grid.cells=[5, 5, 5]",
        "boundaries.z_min=symmetry", "boundaries.z_max=symmetry")

# Every feature at once.
BUSY = """\
model: dsmc
gas: {mixture: {nitrogen: 0.7, helium: 0.3}}
domain: {min: [0, 0, 0], max: [2 mm, 1 mm, 1 mm]}
grid: {cells: [8, 5, 4], stretch: [0.1, -0.1, 0]}
initial: {pressure: 15, temperature: 300}
boundaries:
  x_min: {reservoir: {pressure: 20, temperature: {mean: 300, amplitude: 50, period: 1 us}}}
  x_max: vacuum
  y_min: {wall: {temperature: {x: [0, 2 mm], values: [300, 500]}, velocity: [50, 0, 0]}}
  y_max: symmetry
  z_min: periodic
  z_max: periodic
solids:
  - {name: cone, cylinder: {base: [6e-4, 5e-4, 2e-4], radius: 3e-4, top_radius: 1e-4, height: 5e-4}}
  - {polygon: [[1.2e-3, 0], [1.8e-3, 0], [1.8e-3, 5e-4]], wall: {accommodation: 0.5}}
body_force: [0, 1e7, 0]
ensembles: 2
particles_per_cell: 15
time: {step: 5e-8, duration: 1e-6}
output: {every: 5e-7}
"""


def read_all(path):
    with netCDF4.Dataset(path) as dataset:
        return {name: np.ma.filled(variable[:].astype(float), np.nan)
                for name, variable in dataset.variables.items()}


def particles(result):
    return read_all(str(result.path).replace(".nc", "-particles.nc"))
