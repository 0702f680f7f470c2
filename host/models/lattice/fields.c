// Density and momentum are the moments of the mean occupations of the channels (Frisch et al.
// 1987). Pressure is half the trace of the momentum flux. A moving particle carries one unit over
// one link. An exchange carries its momentum back over the range, and each of its ends counts half.
#include "models/lattice/fields.h"

#include "models/lattice/settings.h"

const LatticeVariableName lattice_field_names[LATTICE_FIELD_COUNT] = {
    {"density", "particles per channel"},  {"momentum_x", "x momentum per site"},
    {"momentum_y", "y momentum per site"}, {"u", "x velocity in links per step"},
    {"v", "y velocity in links per step"}, {"speed", "speed in links per step"},
    {"vorticity", "vorticity per step"},   {"local_pressure", "pressure per site"}};

double lattice_kinetic_pressure(const LatticeCellSums *sums) { return 0.5 * (double)sums->moving; }

double lattice_long_range_pressure(const LatticeCellSums *sums, int range) {
    return 0.25 * range * (double)-sums->pull;
}

void lattice_cell_fields(const LatticeGas *gas, const LatticeCellSums *sums, double samples,
                         double values[LATTICE_FIELD_COUNT]) {
    double particles = (double)(sums->moving + sums->resting);
    double x = 0.5 * (double)sums->half_links, y = LATTICE_ROW_SPACING * (double)sums->rows;
    double attraction = lattice_long_range_pressure(sums, gas->interaction.range);
    double u = x / fmax(particles, 1), v = y / fmax(particles, 1);
    const double fields[LATTICE_FIELD_COUNT] = {
        [LATTICE_FIELD_DENSITY] = particles / (samples * gas->grid.channels),
        [LATTICE_FIELD_MOMENTUM_X] = x / samples,
        [LATTICE_FIELD_MOMENTUM_Y] = y / samples,
        [LATTICE_FIELD_U] = u,
        [LATTICE_FIELD_V] = v,
        [LATTICE_FIELD_SPEED] = sqrt(u * u + v * v),
        [LATTICE_FIELD_PRESSURE] = (lattice_kinetic_pressure(sums) + attraction) / samples};
    for (int k = 0; k < LATTICE_FIELD_COUNT; k++)
        values[k] = samples > 0 ? fields[k] : NAN;
}

// A central difference, or a one-sided one beside a wall or a solid cell.
double lattice_slope(LatticeLine line, int cell, const double values[3]) {
    double value[2], at[2];
    for (int side = 0; side < 2; side++) {
        int beside = cell + 2 * side - 1, k = wrapped(beside, line.count);
        value[side] = values[2 * side];
        if ((k != beside && line.period == 0) || isnan(value[side]))
            k = beside = cell, value[side] = values[1];
        at[side] = line.at[k] + line.period * (beside - k) / line.count;
    }
    return at[1] > at[0] ? (value[1] - value[0]) / (at[1] - at[0]) : 0;
}
