"""Cases and constants that the tests of dsmc share."""

from math import erf

import netCDF4
import numpy as np
from pytest import approx

BOLTZMANN, MASS, DENSITY, TEMPERATURE = 1.380649e-23, 6.63e-26, 1e21, 300
PRESSURE = DENSITY * BOLTZMANN * TEMPERATURE
SPEED = np.sqrt(2 * BOLTZMANN * TEMPERATURE / MASS)
FLUX = DENSITY * SPEED / (2 * np.sqrt(np.pi))
MM = 1e-3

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
probes: {every: 2.5e-7, points: {wake: [1.1e-3, 5e-4, 6e-4], inlet: [0, 0, 0]}}
output: {every: 5e-7}
"""

# What BUSY lacks.
NOZZLE = """\
model: dsmc
axisymmetric: true
gas: {mixture: {nitrogen: 0.7, helium: 0.3}}
domain: {min: [0, 0], max: [2 mm, 1 mm]}
grid: {cells: [8, 5], gather: {x: [1 mm], at: [y_max]}}
initial:
  pressure: 20
  temperature: 300
  regions: [{box: {min: [0, 0], max: [0.7 mm, 1 mm]}, pressure: 200}]
boundaries:
  x_min: {pressure: {pressure: {mean: 200, amplitude: 20, period: 0.75 us}, temperature: 300}}
  x_max: {pressure: 20}
  y_max: {wall: {temperature: 400, energy_accommodation: 0.6, heat_transfer: bulk}}
solids:
  - name: throat
    polygon: [[0.6 mm, 1 mm], [1 mm, 0.5 mm], [1.6 mm, 1 mm]]
    wall: {sticking: {chance: 0.2, species: nitrogen}, emission: {flux: 2e23}}
  - {name: ball, circle: {centre: [1.5 mm, 0], radius: 0.2 mm}, spin: 1e5}
ensembles: 2
particles_per_cell: 30
time: {step: 2.5e-8, duration: 1e-6}
output: {every: 2.5e-7}
"""


def read_all(path):
    with netCDF4.Dataset(path) as dataset:
        return {name: np.ma.filled(variable[:].astype(float), np.nan)
                for name, variable in dataset.variables.items() if variable.dtype != str}


def particles(result):
    return read_all(str(result.path).replace(".nc", "-particles.nc"))


def assert_equilibrium(result, *names):
    volume = result["cell_volume"]
    cut = volume < 0.9 * np.nanmax(volume)
    density = np.average(result["number_density"][0][cut], weights=volume[cut])
    assert density == approx(DENSITY, rel=0.02)
    for name in names:
        area = result[f"{name}_area"]
        pressure = np.nansum(result[f"{name}_pressure"][0] * area) / area.sum()
        assert pressure == approx(PRESSURE, rel=0.04)


def obj(triangles):
    return "".join("".join(f"v {x} {y} {z}\n" for x, y, z in corners) + "f -3 -2 -1\n"
                   for corners in triangles)


def ball(halvings):
    """The triangles of an octahedron, divided and blown up to a radius of 1. They face out."""
    triangles = np.array([np.diag([x, y, z])[::x * y * z]
                          for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], float)
    for _ in range(halvings):
        points = np.concatenate([triangles, triangles + np.roll(triangles, -1, 1)], 1)
        points /= np.linalg.norm(points, axis=2, keepdims=True)
        triangles = points[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3, 3)
    return triangles


def sphere_drag(ratio, reflected=1):
    """Of a diffuse sphere without collisions. `reflected` is T_r over the stream's temperature."""
    return ((2 * ratio**2 + 1) / (np.sqrt(np.pi) * ratio**3) * np.exp(-ratio**2)
            + (4 * ratio**4 + 4 * ratio**2 - 1) / (2 * ratio**4) * erf(ratio)
            + 2 * np.sqrt(np.pi * reflected) / (3 * ratio))


def riemann(places, time, pressure_ratio, gamma=5 / 3):
    """Density, velocity and pressure in a shock tube that starts at one temperature.

    They are in units of the driver's density, sound speed and pressure.
    """
    low, high, power = 1 / pressure_ratio, 1, (gamma - 1) / (2 * gamma)
    for _ in range(60):
        middle = (low + high) / 2
        jump = middle * pressure_ratio
        mach = np.sqrt(1 + (gamma + 1) / (2 * gamma) * (jump - 1))
        speed = (jump - 1) / (gamma * mach)
        expanded = 2 / (gamma - 1) * (1 - middle**power)
        low, high = (middle, high) if speed < expanded else (low, middle)
    ray = places / time
    fan = np.clip(2 / (gamma + 1) * (1 + ray), 0, speed)
    sound = 1 - (gamma - 1) / 2 * fan
    zones = [ray < speed, ray < mach]
    shocked = mach / (mach - speed) / pressure_ratio
    return (np.select(zones, [sound**(2 / (gamma - 1)), shocked], 1 / pressure_ratio),
            np.select(zones, [fan, speed], 0),
            np.select(zones, [sound**(1 / power), middle], 1 / pressure_ratio))
