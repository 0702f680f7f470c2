"""Every kernel of the wind gives on a GPU what it gives on the CPU."""

import pytest
from wind_cases import HILLS, TOWER, components, hills, write_raster


@pytest.mark.parametrize(
    "settings",
    [
        [],
        ["solver=sor"],
        [TOWER, "solver.top=closed", "weather.stability=F"],
        [TOWER, "solver=sor"],
        ["weather={stations: s.csv, roughness: {file: z0.asc}}", "solver.match_stations=true"],
    ],
)
def test_agrees_with_the_cpu(spindrift, gpu, settings):
    write_raster(spindrift.folder / "hills.asc", hills(19, 14, 90), 90)
    write_raster(spindrift.folder / "z0.asc", hills(19, 14, 90) / 300 + 0.01, 90)
    spindrift.write("s.csv", "name,x,y,speed,direction\ntop,-150,60,9,260\nfoot,300,300,3,200\n")
    on_gpu, on_cpu = (
        spindrift.run(HILLS, "grid.spacing=90", *settings, backend=backend)
        for backend in (gpu, "cpu")
    )
    assert on_gpu.summary["backend"] == gpu and on_gpu.summary["residual"] <= 1e-5
    assert components(on_gpu) == pytest.approx(components(on_cpu), abs=2e-3, nan_ok=True)
