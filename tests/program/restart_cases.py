"""A short case of each model with many records, and ways to break into a run."""

import subprocess
import time

import dispersion_cases
import dsmc_cases
import flood_cases
import lattice_cases
import netCDF4
import numpy as np
import sph_cases
import wind_cases
import zone_cases

RUN = ["run", "case.yaml", "-o", "out.nc", "--backend", "cpu", "--threads", "1", "--quiet"]

AIR = ("output.every=2 min", "output.particles_every=5 min", "output.statistics=[]")
CASES = {
    "sph": (sph_cases.DAM_BREAK, ("time.duration=0.3", "output.every=0.02")),
    "flood": (flood_cases.BUSY, ("time.duration=200",)),
    "flood_zones": (zone_cases.TOWN, ("time.duration=14", "zones.street.end=11")),
    "wind": (wind_cases.HILLS, ("weather={stations: s.csv}", "time.duration=4 h",
                                "output.every=10 min")),
    "plume": (dispersion_cases.MIXED, AIR),
    "puff": (dispersion_cases.MIXED, ("model=puff", *AIR)),
    "lattice": (lattice_cases.BUSY, ("time.steps=600", "output.every=40", "output.average=30")),
    "dsmc": (dsmc_cases.BUSY, ("time.duration=5e-6", "output.particles_every=1e-6")),
}


def write_inputs(program):
    flood_cases.write_coast(program.folder)
    zone_cases.write_shore(program.folder)
    wind_cases.write_raster(program.folder / "hills.asc", wind_cases.hills(16, 14, 60), 60)
    program.write("s.csv", "time,speed,direction\n2020-05-01 10:00,4,200\n2020-05-01 14:00,7,290\n")


def as_options(*settings):
    return [word for setting in settings for word in ("--set", setting)]


def launch(program, *words):
    return subprocess.Popen([*program.launcher, program.executable, *RUN, *words],
                            cwd=program.folder, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
                            text=True)


def await_change(process, path):
    """Returns when the file appears or is replaced, or the process ends."""
    def stamp():
        return path.exists() and path.stat().st_mtime_ns

    before = stamp()
    while process.poll() is None and stamp() == before:
        time.sleep(0.001)


def assert_records_so_far(path, whole_path):
    """Each record in the file is that of the whole run. Returns how many there are of the time."""
    with netCDF4.Dataset(path) as part, netCDF4.Dataset(whole_path) as whole:
        part.set_auto_mask(False)
        whole.set_auto_mask(False)
        for name, variable in part.variables.items():
            values = variable[:]
            if any(dimension.isunlimited() for dimension in variable.get_dims()):
                so_far = tuple(slice(length) for length in values.shape)
                np.testing.assert_array_equal(values, whole[name][:][so_far], name)
        return len(part["time"])
