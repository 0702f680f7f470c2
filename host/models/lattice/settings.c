#include "models/lattice/settings.h"

#include <inttypes.h>

typedef struct LatticeRuleSettings LatticeRuleSettings;
typedef struct LatticeUniformFlowSettings LatticeUniformFlowSettings;
typedef struct LatticeDropSettings LatticeDropSettings;
typedef struct LatticeSlabSettings LatticeSlabSettings;
typedef struct LatticeInteractionSettings LatticeInteractionSettings;
typedef struct LatticeSideSettings LatticeSideSettings;
typedef struct LatticeForcingSettings LatticeForcingSettings;
typedef struct LatticeStepSettings LatticeStepSettings;
typedef struct LatticeRecordSettings LatticeRecordSettings;

// Twice a side fits an int, and the steps with the settling fit the random numbers' counter.
#define LONGEST_SIDE 1e9
#define MOST_STEPS 2e9
enum { SMALLEST_DEFAULT_BLOCK = 4, MOST_DEFAULT_CELLS = 256 };

static const Setting rule_settings[] = {
    {CHOICE(LatticeRuleSettings, name, "fhp1", "fhp2", "fhp3"), .alternative = true,
     .shorthand = true, .help = "Built-in collisions; the word alone will do"},
    {PATH(LatticeRuleSettings, file), .alternative = true,
     .help = "A table of states, each with one outcome or two that are equally likely"},
    {0}};

static const Setting flow_settings[] = {
    {VECTOR(LatticeUniformFlowSettings, velocity, NULL, 2, 2), .required = true, .shorthand = true,
     .help = "Velocity in links a step; the list alone will do"},
    {0}};

static const Setting wave_settings[] = {{NUMBER(LatticeWaveSettings, speed, NULL), .required = true,
                                         .shorthand = true, .help = "Amplitude in links a step"},
                                        {0}};

static const Setting drop_settings[] = {{NUMBER(LatticeDropSettings, radius, NULL), POSITIVE,
                                         .required = true, .help = "Radius in links"},
                                        {NUMBER(LatticeDropSettings, density, NULL), BETWEEN(0, 1),
                                         .required = true, .help = "Density inside"},
                                        {VECTOR(LatticeDropSettings, centre, NULL, 2, 2),
                                         .help = "Centre; by default that of the lattice"},
                                        {0}};

static const Setting slab_settings[] = {{NUMBER(LatticeSlabSettings, thickness, NULL), POSITIVE,
                                         .required = true, .help = "Thickness in links"},
                                        {NUMBER(LatticeSlabSettings, density, NULL), BETWEEN(0, 1),
                                         .required = true, .help = "Density inside"},
                                        {0}};

static const Setting initial_settings[] = {
    {GROUP(LatticeInitialSettings, flow, flow_settings), .help = "A uniform flow"},
    {GROUP(LatticeInitialSettings, shear_wave, wave_settings),
     .help = "Adds u = speed sin(k y), one wavelength over the rows"},
    {GROUP(LatticeInitialSettings, sound_wave, wave_settings),
     .help = "Adds v = speed sin(k y), one wavelength over the rows"},
    {GROUP(LatticeInitialSettings, drop, drop_settings), .help = "A disc of another density"},
    {GROUP(LatticeInitialSettings, slab, slab_settings),
     .help = "A layer of another density, along x at half height"},
    {FLAG(LatticeInitialSettings, exact),
     .help = "Whether the number of particles is exactly that which the densities give"},
    {PATH(LatticeInitialSettings, file),
     .help = "Every site's channels: a result with output.channels, or a table of column, row and "
             "channels"},
    {NUMBER(LatticeInitialSettings, time, NULL), AT_LEAST(0),
     .help = "The record of that result; by default the last"},
    {0}};

static const Setting interaction_settings[] = {
    {INTEGER(LatticeInteractionSettings, range), BETWEEN(0, LONGEST_SIDE / 2), .required = true,
     .shorthand = true, .help = "Links between sites that attract each other; 0 for none"},
    {CHOICE(LatticeInteractionSettings, rules, "five", "minimal"), .fallback = "five",
     .help = "Every exchange along the axis, or only the reversal of a pair that moves apart"},
    {CHOICE(LatticeInteractionSettings, axes, "one", "all"), .fallback = "one",
     .help = "Axes that act in a step: one, in turn, or all three"},
    {0}};

#define SIDE(member, where) \
    CHOICE(LatticeSideSettings, member, "periodic", "wall", "slip"), .fallback = "periodic", \
                                                                     .help = where

static const Setting side_settings[] = {{SIDE(x_min, "The left side")},
                                        {SIDE(x_max, "The right side")},
                                        {SIDE(y_min, "The bottom")},
                                        {SIDE(y_max, "The top")},
                                        {0}};

static const Setting picture_settings[] = {
    {PATH(LatticePictureSettings, file), .required = true, .shorthand = true,
     .help = "A picture: PNG, JPEG, TIFF, GIF, BMP, PBM and the like"},
    {CHOICE(LatticePictureSettings, solid, "dark", "light"), .fallback = "dark",
     .help = "The pixels that are solid"},
    {0}};

static const Setting obstacle_settings[] = {
    {INCLUDE(LatticeObstacleSettings, common, solid_settings)},
    {GROUP(LatticeObstacleSettings, picture, picture_settings),
     .help = "A picture, stretched over the whole lattice"},
    {0}};

static const Setting forcing_settings[] = {
    {CHOICE(LatticeForcingSettings, region, "everywhere", "top", "bottom", "halves"),
     .fallback = "everywhere", .help = "Where; with halves, the lower is pushed the opposite way"},
    {CHOICE(LatticeForcingSettings, rule, "mirror", "report"), .fallback = "mirror",
     .help = "Mirror the particles that move against the push, or make the moves of Kawai et al."},
    {NUMBER(LatticeForcingSettings, rate, NULL), BETWEEN(0, 1), .required = true,
     .help = "Chance that a site is pushed in a step"},
    {NUMBER(LatticeForcingSettings, direction, NULL), BETWEEN(-360, 360), .fallback = "0",
     .help = "Degrees anticlockwise from +x, a multiple of 30"},
    {INTEGER(LatticeForcingSettings, rows), AT_LEAST(1), .fallback = "1",
     .help = "Rows that are pushed at the top or bottom"},
    {0}};

static const Setting step_settings[] = {
    {INTEGER(LatticeStepSettings, steps), BETWEEN(1, MOST_STEPS), .required = true,
     .help = "Steps to run"},
    {INTEGER(LatticeStepSettings, settle), BETWEEN(0, MOST_STEPS), .fallback = "0",
     .help = "Steps before time 0, without forcing or interaction"},
    {0}};

// Those of every model, in the lattice's units.
static const Setting point_settings[] = {{VECTOR(Place, at, NULL, 2, 2), .required = true,
                                          .shorthand = true,
                                          .help = "x and y in links; the list alone will do"},
                                         {0}};

static const Setting series_settings[] = {
    {NAMED(ProbeSettings, points, point_settings), .help = "Places by name"},
    {PATH(ProbeSettings, file), .help = "A table of name, x and y"},
    {INCLUDE(ProbeSettings, format, table_format_settings)},
    {NUMBER(ProbeSettings, every, NULL), AT_LEAST(1),
     .help = "Steps between records of every series; by default output.every"},
    {0}};

static const Setting record_settings[] = {
    {INTEGER(LatticeRecordSettings, every), AT_LEAST(1),
     .help = "Steps between records; by default only the end is written"},
    {INTEGER(LatticeRecordSettings, average), AT_LEAST(1), .fallback = "1",
     .help = "Steps that the fields and the pressure are averaged over, up to each record"},
    {VECTOR(LatticeRecordSettings, block, NULL, 1, 2), AT_LEAST(1),
     .help = "Columns and rows in an output cell; by default at least 4, and 256 cells a side at "
             "most"},
    {FLAG(LatticeRecordSettings, channels),
     .help = "Whether each record holds every site's channels"},
    {0}};

const Setting lattice_settings[] = {
    {INCLUDE(LatticeSettings, common, common_settings)},
    {GROUP(LatticeSettings, rules, rule_settings), .help = "The collisions; by default fhp3"},
    {VECTOR(LatticeSettings, size, NULL, 2, 2), BETWEEN(2, LONGEST_SIDE), .required = true,
     .help = "Columns and rows; rows are sqrt(3)/2 links apart"},
    {NUMBER(LatticeSettings, density, NULL), BETWEEN(0, 1),
     .help = "Chance that a channel is occupied at the start; needed without initial.file"},
    {GROUP(LatticeSettings, initial, initial_settings),
     .help = "The start; by default uniform and at rest"},
    {GROUP(LatticeSettings, interaction, interaction_settings),
     .help = "The long-range attraction that separates liquid from gas"},
    {GROUP(LatticeSettings, boundaries, side_settings),
     .help = "The sides: a wall bounces particles back, and a slip wall mirrors them"},
    {LIST(LatticeSettings, solids, GROUP_ITEM(obstacle_settings)),
     .help = "Obstacles, with lengths in links"},
    {GROUP(LatticeSettings, forcing, forcing_settings), .help = "A push that drives a flow"},
    {GROUP(LatticeSettings, time, step_settings), .required = true, .help = "How long to run"},
    {GROUP(LatticeSettings, probes, series_settings),
     .help = "Series of the fields in the output cell that holds each probe"},
    {GROUP(LatticeSettings, output, record_settings), .help = "What is written"},
    {0}};

static Status check_whole(const Node *node, const char *key, Vector vector) {
    for (int k = 0; k < vector.count; k++)
        if (vector.at[k] != floor(vector.at[k]))
            return BAD_CASE(node, key, "%s counts sites, so %g must be a whole number", key,
                            vector.at[k]);
    return OK;
}

static Status check_opposite_sides(const Node *node, const char *low_key, int low,
                                   const char *high_key, int high) {
    if ((low == LATTICE_SIDE_PERIODIC) == (high == LATTICE_SIDE_PERIODIC))
        return OK;
    const char *walled = low == LATTICE_SIDE_PERIODIC ? high_key : low_key;
    return BAD_CASE(node, walled, "%s is a wall, so %s cannot be periodic: make it wall or slip",
                    walled, low == LATTICE_SIDE_PERIODIC ? low_key : high_key);
}

static Status check_lattice(const LatticeSettings *settings) {
    const LatticeSideSettings *sides = &settings->boundaries;
    double columns = settings->size.at[0], rows = settings->size.at[1];
    TRY(check_whole(settings->node, "size", settings->size));
    TRY(check_opposite_sides(sides->node, "x_min", sides->x_min, "x_max", sides->x_max));
    TRY(check_opposite_sides(sides->node, "y_min", sides->y_min, "y_max", sides->y_max));
    if (sides->y_min == LATTICE_SIDE_PERIODIC && fmod(rows, 2) != 0)
        return BAD_CASE(settings->node, "size",
                        "size has an odd number of rows, %.0f, but periodic rows need an even "
                        "number, since every other row is shifted by half a link. Use %.0f, or "
                        "walls at y_min and y_max",
                        rows, rows + 1);
    if ((double)settings->interaction.range >= fmin(columns, rows))
        return BAD_CASE(settings->interaction.node, "range",
                        "range is %" PRId64 ", which reaches beyond the lattice of %.0f by %.0f "
                        "sites: it must be below %.0f",
                        settings->interaction.range, columns, rows, fmin(columns, rows));
    return OK;
}

static Status check_forcing(const LatticeForcingSettings *forcing, double rows) {
    if (!forcing->node)
        return OK;
    if (fmod(forcing->direction, 30) != 0)
        return BAD_CASE(forcing->node, "direction",
                        "direction is %g, but must be a multiple of 30 degrees, the lattice's "
                        "lines of symmetry",
                        forcing->direction);
    const bool at_wall =
        forcing->region == LATTICE_REGION_TOP || forcing->region == LATTICE_REGION_BOTTOM;
    if (forcing->rule == LATTICE_FORCING_REPORT &&
        fmod(forcing->direction, at_wall ? 180 : 60) != 0)
        return BAD_CASE(forcing->node, "direction", "the report's rule pushes along %s",
                        at_wall ? "the wall: at 0 or 180 degrees"
                                : "a link: at a multiple of 60 degrees");
    if (forcing->rate > 0 && forcing->rate < 1e-8)
        return BAD_CASE(forcing->node, "rate", "rate is %g, but must be 0 or at least 1e-8",
                        forcing->rate);
    if (node_member(forcing->node, "rows") && !at_wall)
        return BAD_CASE(forcing->node, "rows", "rows goes with the region top or bottom");
    if ((double)forcing->rows > rows)
        return BAD_CASE(forcing->node, "rows", "rows is %" PRId64 ", but the lattice has %.0f",
                        forcing->rows, rows);
    return OK;
}

static Status check_output(LatticeRecordSettings *output, const LatticeSettings *settings) {
    int64_t interval = settings->time.steps;
    if (output->every && output->every < interval)
        interval = output->every;
    if (output->average > interval)
        return BAD_CASE(output->node, "average",
                        "average is %" PRId64 ", but there are only %" PRId64 " steps to a record",
                        output->average, interval);
    int64_t last_interval = settings->time.steps % interval;
    if (last_interval && last_interval < output->average)
        warning("the last record averages only %" PRId64 " of the %" PRId64
                " steps asked for, since time.steps is not a multiple of output.every",
                last_interval, output->average);
    TRY(check_whole(output->node, "block", output->block));
    const double *size = settings->size.at;
    double *block = output->block.at;
    if (output->block.count == 0)
        block[0] = fmax(SMALLEST_DEFAULT_BLOCK, ceil(fmax(size[0], size[1]) / MOST_DEFAULT_CELLS));
    if (output->block.count < 2)
        block[1] = block[0];
    output->block = (Vector){2, {fmin(block[0], size[0]), fmin(block[1], size[1])}};
    return OK;
}

static Status check_probes(ProbeSettings *probes) {
    for (size_t k = 0; k < probes->points.count; k++) { // the keys that its table leaves out
        Place *place = &probes->points.items[k];
        place->lat = place->lon = place->height = NAN;
    }
    if (fmod(probes->every, 1) > 0)
        return BAD_CASE(probes->node, "every", "every counts steps, so %g must be a whole number",
                        probes->every);
    return OK;
}

static Status check_start(const LatticeSettings *settings) {
    const LatticeInitialSettings *initial = &settings->initial;
    if (!initial->file && isnan(settings->density))
        return BAD_CASE(settings->node, NULL, "the case needs \"density\", or initial.file");
    if (!initial->file) {
        warn_no_effect(initial->node, "time", "there is no file");
        return OK;
    }
    const char *const others[] = {"flow", "shear_wave", "sound_wave", "drop", "slab", "exact"};
    for (size_t k = 0; k < COUNT_OF(others); k++)
        warn_no_effect(initial->node, others[k], "the file gives every particle");
    warn_no_effect(settings->node, "density", "initial.file gives every particle");
    return OK;
}

static void warn_of_no_effect(LatticeSettings *settings) {
    const LatticeInitialSettings *initial = &settings->initial;
    if (settings->interaction.range == 0) {
        warn_no_effect(settings->interaction.node, "rules", "the range is 0");
        warn_no_effect(settings->interaction.node, "axes", "the range is 0");
    }
    if (settings->forcing.rate == 0) {
        warn_no_effect(settings->forcing.node, "region", "the rate is 0");
        warn_no_effect(settings->forcing.node, "rule", "the rate is 0");
        warn_no_effect(settings->forcing.node, "direction", "the rate is 0");
        warn_no_effect(settings->forcing.node, "rows", "the rate is 0");
    }
    double inside = initial->drop.node   ? initial->drop.density
                    : initial->slab.node ? initial->slab.density
                                         : settings->density;
    if (initial->file || inside != settings->density)
        return;
    warn_no_effect(initial->node, initial->drop.node ? "drop" : "slab",
                   "its density is that of the rest");
    if (settings->density > 0)
        return;
    const char *const motions[] = {"flow", "shear_wave", "sound_wave"};
    for (size_t k = 0; k < COUNT_OF(motions); k++)
        warn_no_effect(initial->node, motions[k], "the density is 0");
    warn_no_effect(settings->node, "forcing", "the density is 0");
    settings->forcing.rate = 0; // so that it has no results either
    warn_no_effect(settings->node, "interaction", "the density is 0");
}

Status lattice_check_settings(LatticeSettings *settings) {
    if (settings->rules.name < 0)
        settings->rules.name = settings->rules.file ? LATTICE_RULES_TABLE : LATTICE_RULES_FHP3;
    TRY(check_start(settings));
    TRY(check_lattice(settings));
    TRY(check_forcing(&settings->forcing, settings->size.at[1]));
    TRY(check_probes(&settings->probes));
    TRY(check_output(&settings->output, settings));
    warn_of_no_effect(settings);
    return OK;
}
