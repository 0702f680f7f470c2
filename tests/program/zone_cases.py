"""Small floods with zones of particles, shared by their tests."""

import json

import numpy as np
from wind_cases import write_raster

G = 9.81

# A slice. The wave crosses the zone and leaves.
FLUME = """
model: flood
terrain: {elevation: -1}
grid: {min: [0], max: [80], spacing: 0.2}
water: [{level: 0}, {hump: {centre: [0, 0], radius: 20, height: 0.3}}]
manning: 0
boundaries: {x_max: open}
zones: {middle: {min: [45], max: [50], spacing: 0.1}}
time: {duration: 26}
probes: {every: 0.2, points: {before: [35], inside: [47.5], after: [60]}}
sections: {through: {at: 47}}
"""

# A slice. A dam breaks onto dry ground.
DAM = """
model: flood
terrain: {elevation: 0}
grid: {min: [0], max: [40], spacing: 0.1}
water: [{box: {min: [0, 0], max: [12, 1]}}]
manning: 0
zones: {middle: {min: [14], max: [17], spacing: 0.04}}
time: {duration: 3}
probes: {every: 0.05, points: {before: [13], inside: [15.5], after: [18]}}
"""

# A bit of everything, in a nest that two ranks can share. The first zone is turned, waits for the
# water, and ends. The second stands in the sea from the end of the rupture.
TOWN = """
model: flood
terrain: {file: shore.asc, crs: local}
grid: {spacing: 4}
nests: {town: {min: [40, 16], max: [112, 144], spacing: 2}}
earthquake: {at: [-200, 80], depth: 100, length: 2000, width: 600, strike: 0, dip: 30, rake: 90,
             slip: 0.5, rise_time: 0.4}
solids:
  - {name: tank, cylinder: {base: [84, 70, -2], radius: 2.5, height: 8}}
  - buildings: houses.geojson
walls: [{points: [[90, 40], [93, 120]], crest: 1.2}]
water: [{level: 0}, {box: {min: [0, 0], max: [56, 160]}, level: 2.5, velocity: [2, 0]}]
manning: {file: cover.asc, crs: local}
zones:
  street: {min: [76, 64], max: [96, 86], spacing: 1, turn: 20, start: auto, end: 7}
  quay: {min: [20, 100], max: [32, 112], spacing: 1.4}
time: {duration: 8}
probes: {every: 0.25, points: {sea: [26, 106], street: [80, 75]}}
sections: {front: {from: [80, 0], to: [80, 160]}}
output: {every: 1}
"""


def write_shore(folder):
    y, x = np.mgrid[0:80, 0:64]
    ground = np.minimum(-4 + 0.11 * x, 0.3) + 0.1 * np.sin(0.3 * y)
    write_raster(folder / "shore.asc", ground, 2, (0, 0))
    write_raster(folder / "cover.asc", 0.02 + 0.02 * (ground > 0), 2, (0, 0))
    ring = np.array([[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]])
    houses = [{"type": "Feature", "properties": {"height": 5},
               "geometry": {"type": "Polygon", "coordinates": [(ring + corner).tolist()]}}
              for corner in [(82, 78), (82, 100)]]
    (folder / "houses.geojson").write_text(json.dumps({
        "type": "FeatureCollection", "features": houses,
        "crs": {"type": "name", "properties": {"name": 'LOCAL_CS["local"]'}}}))


def nrmsd(one, other):
    return np.sqrt(np.mean((one - other) ** 2, axis=-1)) / np.ptp(other, axis=-1)
