"""Small cases of model flood, shared by its tests."""

import numpy as np
from wind_cases import write_raster

G = 9.81

# A bit of everything. It is 130 rows high, which four ranks can share.
BUSY = """
model: flood
terrain: {file: coast.asc, crs: local}
grid: {spacing: 100}
nests:
  bay: {min: [2500, 2400], max: [4000, 7000], spacing: 50}
  town: {min: [3200, 3000], max: [3700, 4200], spacing: 25}
earthquake: {at: [1000, 6000], depth: 500, length: 8000, width: 2000, strike: 0, dip: 20, rake: 90,
             slip: 8, rise_time: 15}
solids: [{name: tank, cylinder: {base: [3400, 3600, -20], radius: 60, height: 40}}]
walls: [{points: [[3000, 2000], [3100, 9000]], crest: 0.5}]
water: [{level: 0}, {hump: {centre: [2800, 3500], radius: 700, height: 3}}]
manning: {file: roughness.asc, crs: local}
boundaries: {x_min: open, y_min: {level: 0.2},
             x_max: {discharge: {value: 500, from: [6000], to: [8000]}}}
time: {duration: 60}
probes: {every: 2.5, points: {sea: [500, 9000], quay: [3300, 3300]}}
sections: {strait: {from: [0, 3100], to: [4000, 6500]}}
output: {every: 10}
"""

CHANNEL = """
model: flood
terrain: {elevation: -10}
grid: {min: [0], max: [4000], spacing: 10}
water: [{level: 0}]
manning: 0
time: {duration: 300}
probes: {every: 1, points: {near: [1000], far: [3000]}}
"""

OCEAN = """
model: flood
terrain: {elevation: -4000}
grid: {min: {lat: -10, lon: 170}, max: {lat: 10, lon: -170}, spacing: 10 arcmin}
earthquake: {lat: 0, lon: 180, depth: 20 km, length: 300 km, width: 150 km, strike: 0, dip: 15,
             rake: 90, slip: 5}
water: [{level: 0}]
time: {duration: 1}
"""

# The wave needs three hours to reach the nests, which the earthquake tilts a little at once.
DISTANT = """
model: flood
terrain: {profile: [[-1600000, -4000], [740000, -4000], [790000, -50], [800000, 10]]}
grid: {min: [-1600 km, 0], max: [800 km, 560 km], spacing: 8 km}
nests:
  shelf: {min: [736 km, 200 km], max: [800 km, 360 km], spacing: 2 km}
  bay: {min: [780 km, 270 km], max: [800 km, 290 km], spacing: 500}
earthquake: {at: [-1500 km, 280 km], depth: 10 km, length: 120 km, width: 60 km, strike: 0, dip: 45,
             rake: 90, slip: 5}
water: [{level: 0}]
time: {duration: 4 h}
probes: {every: 120, points: {buoy: [700 km, 280 km], bay: [788 km, 280 km]}}
"""


def write_coast(folder):
    y, x = np.mgrid[0:130, 0:40]
    ground = -30 + 0.9 * x + 4 * np.sin(0.3 * y) * np.cos(0.4 * x)
    write_raster(folder / "coast.asc", ground, 100, (0, 0))
    write_raster(folder / "roughness.asc", 0.02 + 0.02 * (ground > -3), 100, (0, 0))


def assert_close(one, other):
    """Back ends round differently, and a cell at a shore may then wet a step later."""
    for name in ("water_level", "town_depth", "bay_max_depth_speed", "probe_water_level",
                 "strait_volume", "tank_force_x"):
        a, b = np.nan_to_num(one[name]), np.nan_to_num(other[name])
        assert np.abs(a - b).mean() < 1e-4 * np.abs(b).max(), name
