"""Writes terrain.asc: an invented valley between two ridges, with a few hills."""

from pathlib import Path

import numpy as np

CELLS, SPACING, WEST, SOUTH = 80, 200, 500000, 5200000
HILLS = [(6.5, 11.5, 330, 1.1), (11.5, 9.5, 380, 1.2), (12.5, 3.5, 300, 1.5), (2.5, 12, 260, 1.6),
         (8.5, 2, 220, 1.0), (10, 14, 240, 1.0)]  # km, km, m, km

x, y = np.meshgrid(*2 * [(np.arange(CELLS) + 0.5) * SPACING / 1000])
from_river = y - 0.8 * x - 1.2 - 0.9 * np.sin(x / 1.7)
ground = 320 + 160 * (1 - np.exp(-(from_river / 2.4) ** 2))
ground += 25 * np.sin(2.1 * x + y) * np.cos(1.7 * y)
for east, north, height, width in HILLS:
    ground += height * np.exp(-((x - east) ** 2 + (y - north) ** 2) / (2 * width**2))
np.savetxt(Path(__file__).parent / "terrain.asc", ground[::-1], fmt="%.0f", comments="",
           header=f"ncols {CELLS}\nnrows {CELLS}\nxllcorner {WEST}\nyllcorner {SOUTH}\n"
                  f"cellsize {SPACING}")
