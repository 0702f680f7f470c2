#include "loads/peaks.h"

DEVICE_FN double *knot(const MovingMeanArgs *args, int64_t index, size_t k) {
    return args->knots + (size_t)((index + MEAN_KNOTS) % MEAN_KNOTS) * args->count + k;
}

DEVICE_FN void start_mean(const MovingMeanArgs *args, size_t k) {
    args->means[k] = args->values[k];
    if (!args->knots)
        return;
    args->integrals[k] = 0;
    for (int index = -MEAN_INTERVALS; index <= 0; index++)
        *knot(args, index, k) = index * args->values[k];
}

// The integral at the start of the window is interpolated between two knots.
DEVICE_FN void advance_mean(const MovingMeanArgs *args, size_t k) {
    double value = args->means[k] = args->values[k];
    if (!args->knots)
        return;
    int64_t first = (int64_t)args->from + 1, last = (int64_t)args->to;
    for (int64_t index = last; index >= first && index >= last - MEAN_INTERVALS; index--)
        *knot(args, index, k) = args->integrals[k] + ((double)index - args->from) * value;
    args->integrals[k] += (args->to - args->from) * value;
    if (args->to - args->from >= MEAN_INTERVALS)
        return;
    double before = *knot(args, last - MEAN_INTERVALS, k),
           after = *knot(args, last - MEAN_INTERVALS + 1, k);
    args->means[k] =
        (args->integrals[k] - (before + (args->to - (double)last) * (after - before))) /
        MEAN_INTERVALS;
}

DEVICE_FN double level_part(const double *vector) {
    return sqrt(vector[0] * vector[0] + vector[1] * vector[1]);
}

DEVICE_FN void raise_to(double *peak, double value) { *peak = value > *peak ? value : *peak; }

// Water seeps under a base, at the pressure around it. So a structure that stands in still water
// is lifted by the weight that it displaces, as the codes assume (FEMA P-646, equation 6-4).
DEVICE_FN void raise_peaks(const LoadPeakArgs *args, size_t structure) {
    const double *load = args->means + structure * (LOAD_PRESSURES + args->pressures);
    double *peaks = args->peaks + structure * (PEAK_PRESSURES + PROFILES_KEPT * args->pressures);
    double force = level_part(load + LOAD_FORCE);
    if (force > peaks[PEAK_FORCE]) {
        peaks[PEAK_FORCE] = force;
        peaks[PEAK_TIME] = args->time;
        for (int a = 0; a < 3; a++)
            peaks[PEAK_FORCE_X + a] = load[LOAD_FORCE + a];
        for (size_t k = 0; k < args->pressures; k++)
            peaks[PEAK_PRESSURES + args->pressures + k] = load[LOAD_PRESSURES + k];
    }
    raise_to(peaks + PEAK_MOMENT, level_part(load + LOAD_MOMENT));
    raise_to(peaks + PEAK_UPLIFT,
             load[LOAD_FORCE + 2] + load[LOAD_FOOT_PRESSURE] * args->contact_areas[structure]);
    for (size_t k = 0; k < args->pressures; k++)
        raise_to(peaks + PEAK_PRESSURES + k, load[LOAD_PRESSURES + k]);
}

DEFINE_KERNEL(loads_start_means, MovingMeanArgs, start_mean)
DEFINE_KERNEL(loads_advance_means, MovingMeanArgs, advance_mean)
DEFINE_KERNEL(loads_raise_peaks, LoadPeakArgs, raise_peaks)
