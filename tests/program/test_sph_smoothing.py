"""The numbers in kernels/sph/smoothing.h against the script that fits and derives them."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

FOLDER = Path(__file__).parents[2] / "kernels" / "sph"
script = SimpleNamespace(**runpy.run_path(str(FOLDER / "fit_smoothing.py")))


def kernel(weights, dimensions):
    s = 1 - np.linspace(0, 1, 200) ** 2
    shape = sum(w * s**n for w, n in zip(weights, script.POWERS))
    return shape / script.constants(weights, dimensions)["integral"]


@pytest.mark.parametrize("dimensions, name", [(2, "plane"), (3, "space")])
def test_the_constants_follow_from_the_weights(dimensions, name):
    line = re.search(rf"{name} = {{1.0f / (.*)}}", script.HEADER.read_text())[1]
    written = [float(number) for number in re.findall(r"([\d.]+)f", line)]
    derived = script.constants(script.committed_weights(), dimensions)
    assert written == pytest.approx(list(derived.values()), rel=2.5e-5)


def test_the_fit_comes_close_to_the_committed_kernel():
    fitted, committed = script.fit(), script.committed_weights()
    assert fitted == pytest.approx(committed, abs=0.03)
    for dimensions in 2, 3:
        ours = kernel(committed, dimensions)
        assert np.abs(kernel(fitted, dimensions) - ours).max() < 0.005 * ours[0]
    assert script.gradient_error(fitted) <= script.gradient_error(committed) < 1e-3


def test_no_single_term_does_nearly_as_well():
    errors = [script.gradient_error(weights) for weights in np.eye(len(script.POWERS))]
    assert min(errors) > 3 * script.gradient_error(script.committed_weights())
