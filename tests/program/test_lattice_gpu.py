"""A GPU gives the same bits as the reference."""

import pytest
from lattice_cases import BUSY, FHP3, assert_same_bits, random_table


@pytest.mark.parametrize("settings", [
    ("probes={every: 4, points: {a: [30, 3], b: [400, 30]}}", "output.block=[24, 3]"),
    (),
    ("rules=fhp1", "interaction.axes=all", "boundaries={x_min: slip, x_max: wall}",
     "size=[650, 40]"),
    ("rules=fhp2", "interaction=0", "forcing.region=top", "output.block=[650, 41]"),
    ("rules={file: rules.csv}", "forcing={rule: report, rate: 0.3}", "output.channels=true",
     "initial.exact=true"),
    (f"rules={{file: '{FHP3}'}}",
     "boundaries={x_min: wall, x_max: slip, y_min: slip, y_max: wall}"),
])
def test_same_as_reference(spindrift, gpu, settings):
    spindrift.write("rules.csv", random_table(1))
    assert_same_bits(spindrift.run(BUSY, *settings, backend=gpu),
                     spindrift.run(BUSY, *settings, backend="reference"))


def test_two_ranks_agree_with_cpu(spindrift, on_ranks, gpu):
    assert_same_bits(on_ranks(2).run(BUSY, backend=gpu, threads=1), spindrift.run(BUSY))
