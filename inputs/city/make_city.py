"""Writes the inventory and the day's weather of an invented city, 52 by 56 km."""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent
WEST, SOUTH = 708, 2532  # km, in UTM zone 49
TOWNS = [(26, 27, 5, 1.0), (9, 15, 2.5, 0.5), (22, 50, 2, 0.3), (39, 24, 2.5, 0.4)]
generator = np.random.default_rng(1)


def density(x: float, y: float) -> float:
    """Grams of SO2 a second from a square kilometre."""
    towns = sum(peak * np.exp(-((x - east) ** 2 + (y - north) ** 2) / (2 * width**2))
                for east, north, width, peak in TOWNS)
    return float((0.01 + 2 * towns) * generator.lognormal(0, 0.4))


squares = [(x + 0.5, y + 0.5, 1) for x in range(16, 36) for y in range(18, 36)]
squares += [(x + 1, y + 1, 2) for x in range(0, 52, 2) for y in range(0, 56, 2)
            if not (16 <= x < 36 and 18 <= y < 36)]
with open(FOLDER / "districts.csv", "w") as table:
    print("x (km),y (km),width (km),height,SO2 (g/s)", file=table)
    for x, y, side in squares:
        print(f"{WEST + x:g},{SOUTH + y:g},{side},15,{side**2 * density(x, y):.2g}", file=table)

with open(FOLDER / "stacks.csv", "w") as table:
    print("name,x (km),y (km),height,diameter,exit_speed,temperature (K),SO2 (g/s)", file=table)
    for number in range(39):
        east, north, width, _ = TOWNS[generator.choice([0, 0, 1, 3])]
        x, y = generator.normal([east, north], width)
        size = generator.uniform() ** 2
        print(f"stack{number + 1},{WEST + x:.2f},{SOUTH + y:.2f},{40 + 140 * size:.0f},"
              f"{1.5 + 4 * size:.1f},{8 + 10 * size:.0f},400,{10 + 250 * size:.0f}", file=table)

with open(FOLDER / "weather.csv", "w") as table:
    print("name,time,x (km),y (km),height,direction,speed", file=table)
    for hour in range(25):
        breeze = np.cos(2 * np.pi * (hour - 15) / 24)
        print(f"mast,2024-07-{5 + hour // 24:02}T{hour % 24:02}:00+08:00,"
              f"{WEST + 26},{SOUTH + 28},10,{115 + 50 * breeze:.0f},{2.8 + 1.3 * breeze:.1f}",
              file=table)
