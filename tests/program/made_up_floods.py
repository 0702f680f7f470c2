"""Results laid out as `flood` writes them, with fields whose answers are known exactly.

A conical island stands at 60 degrees north on the 180th meridian, where a degree of longitude is
half as long as one of latitude. The water has run up it to one height on the outermost grid, and to
twice that in a nest over its north-east quarter, so that it is plain which grid a value is from.
"""

import netCDF4
import numpy as np

EARTH_RADIUS = 6371e3
DEGREE = EARTH_RADIUS * np.pi / 180
RADIUS, SLOPE = 4000, 0.01  # of the island at the still level
STILL, RUNUP, NEST_RUNUP = 2, 5, 10  # run-up is above the still level
TIMES = [0, 600, 1200, 3600]


def on_earth(x, y):
    """Longitude and latitude of a place so many metres east and north of the summit."""
    return 180 + 2 * np.asarray(x) / DEGREE, 60 + np.asarray(y) / DEGREE


def add_grid(dataset, prefix, on_sphere, low, high, spacing, runup):
    centres = np.arange(low + spacing / 2, high, spacing)
    names = [prefix + name for name in (("lon", "lat") if on_sphere else ("x", "y"))]
    axes = on_earth(centres, centres) if on_sphere else (centres, centres)
    for name, values, units in zip(names, axes,
                                   ("degrees_east", "degrees_north") if on_sphere else ("m", "m")):
        dataset.createDimension(name, len(centres))
        dataset.createVariable(name, "f8", name).units = units
        dataset[name][:] = values
    x, y = np.meshgrid(centres, centres)
    ground = STILL + SLOPE * (RADIUS - np.hypot(x, y))
    depth = np.ma.masked_less_equal(STILL + runup - ground, 0)
    crest = [np.ma.masked_where(ground > STILL, STILL + 0.5**k * np.exp(
        -((x + 7000 - 4000 * k) / 600)**2)) for k in range(len(TIMES))]
    for name, style, values in (
            ("terrain", None, ground), ("max_depth", "water", depth),
            ("max_water_level", "surface", ground + depth),
            ("flood_depth", "water", np.ma.masked_where(ground < STILL, depth)),
            ("water_level", "surface", np.ma.stack(crest))):
        dimensions = ("time", *names[::-1])[-values.ndim:]
        variable = dataset.createVariable(prefix + name, "f4", dimensions)
        variable.units = "m"
        if style:
            variable.plot_style = style
        variable[:] = values


def write_island(path, on_sphere=True, nest=True, spacing=100, runup=RUNUP):
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.setncatts({"spindrift_format": np.int32(1), "title": "A made-up island",
                           "plot_variable": "flood_depth", "still_level": float(STILL)})
        dataset.createDimension("time", None)
        dataset.createVariable("time", "f8", "time").units = "s"
        dataset["time"][:] = TIMES
        add_grid(dataset, "", on_sphere, -8000, 8000, spacing, runup)
        if nest:
            add_grid(dataset, "north_east_", on_sphere, 0, 5000, 20, NEST_RUNUP)
    return path
