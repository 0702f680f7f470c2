"""The wave maker and absorber of sph, against linear theory and waves over a bar."""

import numpy as np
from check_sph import CASES, overlay, panels, read_numbers
from harness import nrmsd

GRAVITY, DEPTH = 9.81, 0.8


def validate_bar(v):
    run = v.run("sph_bar", CASES / "sph_bar.yaml")
    table = read_numbers(v.data / "dingemans" / "gauges.csv")
    time, levels = run["probe_time"], run["probe_water_level"]
    late = time >= time[-1] - 20

    def measured(gauge, shift):
        return np.interp(time[late] + shift, table[:, 0], table[:, gauge + 1])

    shift = min(np.arange(7, 10, 0.005), key=lambda s: nrmsd(levels[0, late], measured(0, s)))
    figure, axes = panels(6, 2, "time (s)")
    for k, name in enumerate(run["probe"]):
        v.expect(f"NRMSD at {name}", nrmsd(levels[k, late], measured(k, shift)),
                 high=0.1 if k < 4 else 0.2)
        overlay(axes[k], f"{name}: level (m)", (time[late], levels[k, late]),
                (time[late], measured(k, shift)))
        axes[k].set_xlim(time[-1] - 8, time[-1])
    axes[0].legend()
    v.save(figure, "sph_bar")


def split_waves(run, period):
    """Fits waves that run each way and fade alike. Gives their heights at x = 0, and the rate."""
    frequency, wavenumber = 2 * np.pi / period, 1
    for _ in range(100):
        wavenumber = (wavenumber + frequency ** 2 / GRAVITY / np.tanh(DEPTH * wavenumber)) / 2
    late = run["probe_time"] > run["probe_time"][-1] - 4 * period
    turning = np.exp(1j * frequency * run["probe_time"][late])
    rise = run["probe_water_level"][:, late] - DEPTH
    heights = 4 * (rise * turning).mean(axis=1)

    def fit(k):
        return np.linalg.lstsq(np.exp(1j * k * np.outer(run["probe_x"], [1, -1])), heights, None)

    best = min((wavenumber * factor + 1j * rate for factor in np.linspace(0.95, 1.05, 41)
                for rate in np.linspace(0, 0.04, 81)), key=lambda k: fit(k)[1][0])
    return *np.abs(fit(best)[0]), best.imag


def validate_flat_flume(v):
    """The flume of the bar without it, and half as long. The sponge begins at x = 17.6 m."""
    points = ", ".join(f"p{k}: [{2 + k / 2}]" for k in range(29))
    for period in 2.857, 1.4:
        run = v.run(f"sph_flat_flume_{period}", CASES / "sph_bar.yaml", "terrain={elevation: 0}",
                    "domain={min: [0, 0], max: [24, 1.2]}", f"probes.points={{{points}}}",
                    f"boundaries.x_min.waves.period={period}", "time.duration=34")
        onward, back, fading = split_waves(run, period)
        v.expect_near(f"height of waves of {period} s at the side (m)", onward, 0.04, 0.05)
        v.expect("share reflected", back / onward * np.exp(2 * fading * 17.6), high=0.05)
        v.expect("share of the height lost over 43 m", 1 - np.exp(-43 * fading), high=0.05)
