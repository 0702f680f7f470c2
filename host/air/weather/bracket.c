#include "air/weather/bracket.h"

#include <math.h>

TimeBracket bracket_time(const Series *times, double time, double longest_gap, double reach) {
    const double *at = times->at;
    size_t low = 0, high = times->count - 1;
    if (time <= at[low] || time >= at[high]) {
        size_t end = time <= at[low] ? low : high;
        return (TimeBracket){end, end, 0, fabs(time - at[end]) <= reach};
    }
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(at[middle] <= time ? &low : &high) = middle;
    }
    if (at[high] - at[low] <= longest_gap)
        return (TimeBracket){low, high, (time - at[low]) / (at[high] - at[low]), true};
    size_t held = at[high] - time <= reach && at[high] - time < time - at[low] ? high : low;
    return (TimeBracket){held, held, 0, fabs(time - at[held]) <= reach};
}
