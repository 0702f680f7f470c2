// The vertical diffusivity of the surface layer is K = 0.4 u* z / phi(z / L) (Takahashi et al.,
// 1982, section 2.2.4, equations 14 to 17), and is tapered to the lid. Velocity variances and the
// dissipation are sums of a shear-driven and a convective part, and give the Lagrangian time scale
// 2 sigma_w^2 / (C0 e); docs/plume.md lists the formulas. Horizontally, `sigma_theta` is their
// equation 13, and `pasquill_gifford` their equation 12.
#include "air/dispersion/turbulence_tables.h"

#define KARMAN 0.4
// C0. In neutral air it gives K = 0.4 u* z / 0.74, as Businger measured for heat.
#define KOLMOGOROV 3.6
// What is left of turbulence in a calm and above the lid.
#define LEAST_FRICTION_VELOCITY 0.03
#define LEAST_SIGMA_V 0.2
#define LEAST_MEASURED_SIGMA_V 0.05
#define ALOFT_SIGMA_W 0.05
#define ALOFT_DIFFUSIVITY 0.05
#define ALOFT_DISSIPATION 1e-5

// The Pasquill-Gifford curves as GB/T 3840-91 fits them: factor, exponent, and where a piece ends.
typedef struct {
    double factor, exponent, until;
} Piece;

static const Piece lateral_curves[PASQUILL_CLASS_COUNT][3] = {
    {{0.425809, 0.901074, 1000}, {0.602052, 0.850934, 0}},
    {{0.281846, 0.914370, 1000}, {0.396353, 0.865014, 0}},
    {{0.177154, 0.924279, 1000}, {0.232123, 0.885157, 0}},
    {{0.110726, 0.929418, 1000}, {0.146669, 0.888723, 0}},
    {{0.0864001, 0.920818, 1000}, {0.101947, 0.896864, 0}},
    {{0.0553634, 0.929418, 1000}, {0.0733348, 0.888723, 0}},
};

static const Piece vertical_curves[PASQUILL_CLASS_COUNT][3] = {
    {{0.0799904, 1.12154, 300}, {0.00854771, 1.51360, 500}, {0.000211545, 2.10881, 0}},
    {{0.127190, 0.964435, 500}, {0.0570251, 1.09356, 0}},
    {{0.106803, 0.917595, 0}},
    {{0.104634, 0.826212, 1000}, {0.400167, 0.632023, 10000}, {0.810763, 0.555360, 0}},
    {{0.0927529, 0.788370, 1000}, {0.433384, 0.565188, 10000}, {1.73241, 0.414743, 0}},
    {{0.0620765, 0.784400, 1000}, {0.370015, 0.525969, 10000}, {2.40691, 0.322659, 0}},
};

static SigmaLaw power_spreading(const Piece pieces[3]) {
    SigmaLaw spreading = {.law = SIGMA_LAW_POWER};
    for (int k = 0; k < 3; k++) {
        spreading.power.factor[k] = (float)pieces[k].factor;
        spreading.power.exponent[k] = (float)pieces[k].exponent;
        if (k < 2)
            spreading.power.limit[k] =
                pieces[k].until > 0
                    ? (float)(pieces[k].factor * pow(pieces[k].until, pieces[k].exponent))
                    : INFINITY;
    }
    return spreading;
}

Status turbulence_read(const AirTurbulenceSettings *settings, TurbulenceTables *tables) {
    const struct DiffusivitySettings *given = &settings->diffusivity;
    int numbers = !isnan(given->horizontal) + !isnan(given->vertical);
    tables->settings = settings;
    tables->kind = given->kind >= 0 ? (DiffusivityKind)given->kind
                   : numbers > 0    ? DIFFUSIVITY_CONSTANT
                                    : DIFFUSIVITY_SIMILARITY;
    if (numbers != (tables->kind == DIFFUSIVITY_CONSTANT ? 2 : 0))
        return BAD_CASE(given->node, NULL,
                        "a constant diffusivity needs both horizontal and vertical, and no other "
                        "kind takes them");
    tables->has_memory =
        settings->scheme == TURBULENCE_LANGEVIN && tables->kind == DIFFUSIVITY_SIMILARITY;
    return OK;
}

typedef struct {
    double sigma_w, sigma_v, dissipation;
    double diffusivity; // the ratio of flux to gradient
    double taylor;      // sigma_w^2 times the memory of the velocity
} Level;

// Surface-layer similarity near the ground; above it, shear-driven and convective parts added.
static Level level_at(const TurbulenceTables *tables, double height) {
    const BoundaryLayer *layer = &tables->layer;
    double lid = layer->mixing_height, share = fmin(height / lid, 1), rest = 1 - share;
    double z = fmin(height, lid) + layer->roughness;
    double u = fmax(layer->friction_velocity, LEAST_FRICTION_VELOCITY);
    double w = layer->convective_velocity, buoyancy = w * w * w / lid;
    double zeta = z * layer->inverse_obukhov;
    if (w > 0)
        zeta = fmin(zeta, -KARMAN * z * buoyancy / (u * u * u));
    // Near the ground, sigma_w = 1.25 u* (1 - 3 z/L)^(1/3).
    double sigma_w = 1.25 * cbrt(pow(u * pow(rest, 0.75), 3) +
                                 3 * KARMAN * z * buoyancy * pow(1 - 0.8 * share, 3));
    // The budget of turbulent energy: what shear makes, less what stable air takes of it, and the
    // mixed layer's mean of what buoyancy makes.
    double shear = zeta > 0 ? 1 + 4 * zeta : pow(1 - 16 * zeta, -0.25);
    double dissipation = u * u * u / (KARMAN * z) * shear * rest + 0.5 * buoyancy;
    Level level = {.sigma_w = sqrt(sigma_w * sigma_w + share * ALOFT_SIGMA_W * ALOFT_SIGMA_W),
                   .sigma_v = sqrt(3.6 * u * u * (1 - 0.8 * share) + 0.35 * w * w),
                   .dissipation = dissipation + ALOFT_DISSIPATION,
                   .taylor = share * ALOFT_DIFFUSIVITY};
    // The memory is 2 sigma_w^2 / (C0 e). It cannot be had from the ratio of flux to gradient,
    // which falls short of `taylor` where convective eddies outlast a particle's climb.
    if (dissipation > 0)
        level.taylor += 2 * pow(sigma_w, 4) / (KOLMOGOROV * dissipation);
    // Businger's function for scalars; the schemes of the ARAC report keep its own.
    double phi = zeta > 0 ? 0.74 + 4.7 * zeta : 0.74 / sqrt(1 - 9 * zeta);
    if (!tables->has_memory)
        phi = zeta > 0 ? 1 + 5 * zeta : 1 / sqrt(1 - 16 * zeta);
    level.diffusivity = fmin(KARMAN * u * z * rest * rest / phi, 0.15 * lid * level.sigma_w) +
                        share * ALOFT_DIFFUSIVITY;
    return level;
}

// The row of a quantity that is linear between two heights.
static Float4 linear_row(double low, double high, double at_low, double at_high, double third,
                         double fourth) {
    double slope = high > low ? (at_high - at_low) / (high - low) : 0;
    return (Float4){(float)(at_low - slope * low), (float)slope, (float)third, (float)fourth};
}

static void fill_rows(TurbulenceTables *tables) {
    const BoundaryLayer *layer = &tables->layer;
    Float4 *velocities = tables->rows, *diffusion = tables->rows + TURBULENCE_ROWS;
    double lid = layer->mixing_height, measured = (double)layer->sigma_theta * layer->speed;
    double modelled = level_at(tables, layer->speed_height).sigma_v;
    double factor = measured > 0 ? measured / modelled : 1;
    double least = measured > 0 ? LEAST_MEASURED_SIGMA_V : LEAST_SIGMA_V;
    tables->sigma_v = fmax(factor * modelled, least);
    tables->largest_sigma_w = tables->largest_diffusivity = 0;
    Level below = level_at(tables, 0);
    for (int k = 0; k < LOG_TABLE_ROWS; k++) {
        double low = log_table_point(k), high = fmin(log_table_point(k + 1), lid);
        if (low > lid) { // seen only by what stands at the lid
            velocities[k] = velocities[k - 1], diffusion[k] = diffusion[k - 1];
            velocities[k].x = (float)below.sigma_w, diffusion[k].x = (float)below.diffusivity;
            velocities[k].y = diffusion[k].y = 0;
            continue;
        }
        Level above = level_at(tables, high);
        double sigma_v = fmax(factor * (below.sigma_v + above.sigma_v) / 2, least);
        double time_scale = (below.taylor + above.taylor) /
                            (below.sigma_w * below.sigma_w + above.sigma_w * above.sigma_w);
        velocities[k] = linear_row(low, high, below.sigma_w, above.sigma_w, time_scale, sigma_v);
        diffusion[k] = linear_row(low, high, below.diffusivity, above.diffusivity,
                                  cbrt(above.dissipation), sigma_v);
        tables->largest_sigma_w = fmax(tables->largest_sigma_w, above.sigma_w);
        tables->largest_diffusivity = fmax(tables->largest_diffusivity, above.diffusivity);
        below = above;
    }
    velocities[LOG_TABLE_ROWS] = linear_row(
        0, 0, ALOFT_SIGMA_W, 0, ALOFT_DIFFUSIVITY / (ALOFT_SIGMA_W * ALOFT_SIGMA_W), LEAST_SIGMA_V);
    diffusion[LOG_TABLE_ROWS] =
        linear_row(0, 0, ALOFT_DIFFUSIVITY, 0, cbrt(ALOFT_DISSIPATION), LEAST_SIGMA_V);
    if (tables->kind != DIFFUSIVITY_CONSTANT)
        return;
    tables->largest_diffusivity = tables->settings->diffusivity.vertical;
    for (int k = 0; k < TURBULENCE_ROWS; k++)
        diffusion[k] = linear_row(0, 0, tables->largest_diffusivity, 0, 0, 0);
}

// The loop parameter m and the period follow Anfossi's and Oettl's fits to the wind speed.
static WindMeander meander_in(double speed) {
    double m = 8.5 / ((1 + speed) * (1 + speed)), period = 200 * m + 500;
    return (WindMeander){(float)fmin(fmax(MEANDER_BELOW_SPEED - speed, 0), 1),
                         (float)(2 * M_PI / (m * period)), (float)(1 / period)};
}

static void choose_laws(const TurbulenceTables *tables, AirTurbulence *air) {
    const BoundaryLayer *layer = &tables->layer;
    air->lid = layer->mixing_height;
    air->meander = tables->settings->meander ? meander_in(layer->speed) : (WindMeander){0};
    air->horizontal =
        (SigmaLaw){.law = tables->has_memory ? SIGMA_LAW_TAYLOR : SIGMA_LAW_RICHARDSON};
    air->vertical = (SigmaLaw){.law = tables->has_memory ? SIGMA_LAW_TAYLOR : SIGMA_LAW_PROFILE};
    if (tables->kind == DIFFUSIVITY_CONSTANT) {
        air->horizontal =
            (SigmaLaw){.law = SIGMA_LAW_CONSTANT,
                       .diffusivity = (float)tables->settings->diffusivity.horizontal};
        air->vertical.law = SIGMA_LAW_CONSTANT;
    } else if (tables->kind == DIFFUSIVITY_PASQUILL_GIFFORD) {
        air->horizontal = power_spreading(lateral_curves[layer->stability]);
        air->vertical = power_spreading(vertical_curves[layer->stability]);
    } else if (tables->kind == DIFFUSIVITY_SIGMA_THETA) {
        double sigma_theta = tables->sigma_v / maxf(layer->speed, LEAST_TRAVEL_SPEED);
        air->horizontal = power_spreading(
            (Piece[3]){{sigma_theta, lateral_curves[layer->stability][0].exponent, 0}});
    }
}

// Rain, temperature and the flags do not matter here.
static bool same_turbulence(const BoundaryLayer *a, const BoundaryLayer *b) {
    return a->friction_velocity == b->friction_velocity &&
           a->inverse_obukhov == b->inverse_obukhov && a->mixing_height == b->mixing_height &&
           a->convective_velocity == b->convective_velocity && a->roughness == b->roughness &&
           a->speed == b->speed && a->speed_height == b->speed_height &&
           a->sigma_theta == b->sigma_theta && a->stability == b->stability;
}

bool turbulence_update(TurbulenceTables *tables, Device *device, const BoundaryLayer *layer) {
    Float4 *rows = (Float4 *)tables->on_device.velocities;
    if (rows && same_turbulence(layer, &tables->layer))
        return false;
    tables->layer = *layer;
    fill_rows(tables);
    choose_laws(tables, &tables->on_host);
    if (!rows)
        rows = device_allocate(device, COUNT_OF(tables->rows), sizeof *rows);
    device_upload(device, rows, tables->rows, sizeof tables->rows);
    tables->on_host.velocities = tables->rows;
    tables->on_host.diffusion = tables->rows + TURBULENCE_ROWS;
    tables->on_device = tables->on_host;
    tables->on_device.velocities = rows;
    tables->on_device.diffusion = rows ? rows + TURBULENCE_ROWS : NULL;
    return true;
}
