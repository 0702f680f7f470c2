"""Cases and checks that the lattice's tests share."""

import random
from pathlib import Path

import numpy as np
from conftest import assert_same_results

ROW = np.sqrt(3) / 2
FHP3 = Path(__file__).parents[2] / "inputs" / "own_rules" / "fhp3.csv"

PLAIN = """
model: lattice
size: [200, 64]
density: 0.3
time: {steps: 20}
"""

# Every feature at once, at a width that ends within a word.
BUSY = """
model: lattice
size: [650, 41]
density: 0.2
initial: {flow: [0.1, 0.05], drop: {radius: 12, density: 0.5}}
interaction: {range: 7}
boundaries: {y_min: wall, y_max: slip}
solids:
  - {name: post, circle: {centre: [645, 15], radius: 8}}
  - polygon: [[50, 5], [80, 9], [60, 30]]
forcing: {region: halves, rate: 0.05, direction: 30}
time: {settle: 5, steps: 12}
output: {every: 5, average: 3, block: [24, 7]}
"""


def assert_same_bits(result, expected):
    assert result.summary["checksum"] == expected.summary["checksum"]
    assert_same_results(result.path, expected.path)


def random_table(seed, states=128):
    """Sends every state to two of those with its mass and momentum."""
    steps = np.array([[1, 2, 0], [1, 1, 1], [1, -1, 1], [1, -2, 0], [1, -1, -1], [1, 1, -1],
                      [1, 0, 0]])
    kept = [tuple((state >> np.arange(7) & 1) @ steps) for state in range(states)]
    chance = random.Random(seed)
    return "state,outcome,other\n" + "".join(
        "{},{},{}\n".format(state, *chance.choices(
            [other for other in range(states) if kept[other] == kept[state]], k=2))
        for state in range(states))
