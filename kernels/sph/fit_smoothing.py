"""Fits the weights of the smoothing kernel in smoothing.h, and derives that file's constants.

    python3 kernels/sph/fit_smoothing.py

The kernel is W = sum of w_n (1 - r^2 / h^2)^n over n = 2, 4, 6, 8, with weights that add up to 1.
The SPH gradient of a linear field is exact if sum_j V_j grad W_ij (x_j - x_i) is the identity, as
its integral is. The fit minimises the mean square of that sum's error over the lattices on which
particles start, each under the small strains that a wave gives it.

The script that first gave the weights in smoothing.h was not kept, and this one reconstructs it.
Its strain is a round number, chosen because the fit then comes close to those weights. It does
not return them digit for digit: the minimum is a shallow valley. The weights differ by up to
0.027, and the kernels by 0.15% of their peak. Both sets are printed, with their errors. The header
keeps its own, since any others would change every result.
"""

import itertools
import math
import re
from pathlib import Path
from typing import Iterator

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SUPPORT = 2.4
POWERS = (2, 4, 6, 8)
STRAIN = 0.05
# Rows are basis vectors, with unit volume to a particle: square, and body-centred cubic.
LATTICES = (np.eye(2), (1 - 2 * np.eye(3)) / 4 ** (1 / 3))
HEADER = Path(__file__).with_name("smoothing.h")


def integral(power: int, dimensions: int) -> float:
    """Of (1 - r^2 / h^2)^power over the support."""
    ratio = math.gamma(power + 1) / math.gamma(power + 1 + dimensions / 2)
    return math.pow(math.sqrt(math.pi) * SUPPORT, dimensions) * ratio


def second_moment(power: int, dimensions: int) -> float:
    """The same, weighted by x^2."""
    return integral(power, dimensions) * SUPPORT**2 / (2 * power + 2 + dimensions)


def strains(dimensions: int) -> Iterator[Array]:
    """Plane strains that keep volume, with their axes at every 15 degrees."""
    for angle in np.radians(np.arange(0, 180, 15)):
        turn, stretch = np.eye(dimensions), np.eye(dimensions)
        turn[:2, :2] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
        stretch[0, 0], stretch[1, 1] = np.exp(STRAIN), np.exp(-STRAIN)
        yield turn @ stretch @ turn.T


def gradient_errors(basis: Array) -> Array:
    """The lattice sum less its integral: a row for each entry, and a column for each power."""
    dimensions = len(basis)
    points = np.array(list(itertools.product(range(-5, 6), repeat=dimensions))) @ basis
    s = np.maximum(1 - (points**2).sum(axis=1) / SUPPORT**2, 0)
    columns = [
        (points.T * 2 * n * s ** (n - 1) / SUPPORT**2) @ points
        - integral(n, dimensions) * np.eye(dimensions)
        for n in POWERS
    ]
    return np.column_stack([column.ravel() for column in columns])


def error_matrix(weights: Array) -> Array:
    """Its product with the weights has the length of their root-mean-square relative error."""
    blocks = [
        gradient_errors(basis @ strain)
        / (constants(weights, len(basis))["integral"] * math.sqrt(len(basis)))
        for basis in LATTICES
        for strain in strains(len(basis))
    ]
    return np.vstack(blocks) / math.sqrt(len(blocks))


def gradient_error(weights: Array) -> float:
    return float(np.linalg.norm(error_matrix(weights) @ weights))


def fit() -> Array:
    """Least squares with the sum held at 1, repeated as the normalising integrals settle."""
    weights = np.full(len(POWERS), 1 / len(POWERS))
    for _ in range(5):
        matrix = error_matrix(weights)
        weights = np.linalg.solve(matrix.T @ matrix, np.ones(len(POWERS)))
        weights /= weights.sum()
    return weights


def constants(weights: Array, dimensions: int) -> dict[str, float]:
    """The numbers of smoothing_in, in its order. The Laplacian's weight is the term n = 2."""
    whole = sum(w * integral(n, dimensions) for w, n in zip(weights, POWERS))
    moment = sum(w * second_moment(n, dimensions) for w, n in zip(weights, POWERS))
    laplacian = 2 / second_moment(2, dimensions)
    return {
        "integral": whole,
        "variance": moment / whole,
        "laplacian": laplacian,
        "diagonal": laplacian * (integral(2, dimensions) - 1),
    }


def committed_weights() -> Array:
    return np.array(re.findall(r"#define W_\d \(([\d.]+)f", HEADER.read_text()), dtype=float)


def main() -> None:
    for name, weights in ("fitted", fit()), ("committed", committed_weights()):
        print(f"{name}: {weights.round(4)}, error of the gradient {gradient_error(weights):.2e}")
        for dimensions in 2, 3:
            values = constants(weights, dimensions).items()
            print(f"  {dimensions}-D:", ", ".join(f"{key} {value:.8g}" for key, value in values))


if __name__ == "__main__":
    main()
