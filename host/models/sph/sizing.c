// How many particles a case has, and whether they fit.
#include "base/text.h"
#include "models/sph/state.h"

enum { MAP_VARIABLES = 10, ROOM_POINTS = 64 };
static const double counted_exactly_below = 1e6, quick_survey_nodes = 2e7;

// On each rank, with the spacing multiplied by `factor`.
static double bytes_needed(const Sph *sph, const Run *run, double particles, double factor) {
    const SphSite *site = &sph->basin.site;
    double area = site->dimensions == 2 ? site->size.x / factor
                                        : (double)site->size.x * site->size.y / (factor * factor);
    double patch_area = pow(SPH_PATCH_SIZE, site->dimensions - 1),
           cell_area = pow(SPH_MAP_SPACING, site->dimensions - 1);
    particles /= pow(factor, site->dimensions);
    double wet_area = fmin(area, 2 * particles * factor / fmax(sph->bodies.deepest, 1));
    return particles / run->ranks->count * particles_bytes_each() +
           wet_area / patch_area * patches_bytes_each(site->dimensions) +
           area / cell_area * (MAP_VARIABLES * sizeof(double) + sizeof(uint32_t));
}

static Status refuse_size(const Sph *sph, const Run *run, double particles) {
    double free_bytes = (double)device_info(run->device)->free_bytes,
           spacing = sph->settings.spacing, factor = 1,
           most = (double)SPH_MOST_PARTICLES * run->ranks->count;
    while (factor < 1e12 && (bytes_needed(sph, run, particles, factor) > 0.9 * free_bytes ||
                             particles / pow(factor, sph->basin.dimensions) > most))
        factor *= 1.02;
    double digit = pow(10, floor(log10(factor * spacing)) - 1),
           advised = ceil(factor * spacing / digit) * digit;
    if (run->memory_needed <= free_bytes)
        return BAD_CASE(
            sph->settings.node, "spacing",
            "spacing %g m gives %.2g particles; one device holds at most %.2g. Try %g m.", spacing,
            particles, (double)SPH_MOST_PARTICLES, advised);
    return BAD_CASE(sph->settings.node, "spacing",
                    "spacing %g m gives %.2g particles and needs %s; %s is free. Try %g m.",
                    spacing, particles, text_bytes(run->memory_needed).text,
                    text_bytes(free_bytes).text, advised);
}

Status sph_size_up(Sph *sph, Run *run) {
    const SphSettings *settings = &sph->settings;
    double particles = sph->bodies.volume;
    if (!run_fits(run, bytes_needed(sph, run, particles, 1)) ||
        particles / run->ranks->count > SPH_MOST_PARTICLES)
        return refuse_size(sph, run, particles);
    sph->water.site = sph->basin.site;
    if (!particles_plan_cells(&sph->water))
        return BAD_CASE(
            settings->node, "domain",
            "the domain is too large for spacing %g m: lower its top, or make it smaller",
            settings->spacing);
    TRY(basin_make_patches(run->arena, &sph->basin));
    TRY(balance_prepare(sph, run));
    if (particles > 0 && particles < counted_exactly_below &&
        (double)sph->basin.patch_count * SPH_PATCH_NODES * SPH_PATCH_NODES < quick_survey_nodes) {
        TRY(first_water_count(sph, run, &particles));
        run_fits(run, bytes_needed(sph, run, particles, 1));
    }
    if (particles < 1)
        return BAD_CASE(
            settings->node, "water",
            "there is no water: all of it is outside the domain, under the ground, inside solids, "
            "or much thinner than the spacing. The ground is at z = %.6g m or higher.",
            fmax(sph->basin.terrain.lowest, sph->basin.origin[2]));
    run_report(run, "particles", round(particles));
    sph->first_particles = particles;
    return OK;
}

// The water that the domain gains if the level stands at `level` everywhere.
static double room_below(const Sph *sph, double level) {
    const SphSite *site = &sph->basin.site;
    int rows = site->dimensions == 2 ? 1 : ROOM_POINTS;
    double sum = 0;
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < ROOM_POINTS; i++) {
            double ground = basin_ground(&sph->basin, (i + 0.5) / ROOM_POINTS * site->size.x,
                                         (j + 0.5) / rows * site->size.y);
            sum += fmax(level - fmax(ground, sph->bodies.still_level), 0);
        }
    return sum / (rows * ROOM_POINTS) * site->size.x * (rows > 1 ? site->size.y : 1);
}

// A short wave brings its own volume. A long one is reflected, and fills the domain to twice its
// height.
void sph_allow_for_inflow(Sph *sph, Run *run) {
    double brought = boundaries_most_inflow(&sph->boundaries, &sph->basin, &sph->water,
                                            sph->settings.time.duration);
    if (brought <= 0)
        return;
    double level = sph->bodies.still_level + 2 * sph->boundaries.highest_rise;
    double particles = sph->first_particles + fmin(brought, room_below(sph, level));
    if (!run_fits(run, bytes_needed(sph, run, particles, 1)))
        warning("the water that comes in may make %.2g particles, which need %s; %s is free",
                particles, text_bytes(run->memory_needed).text,
                text_bytes((double)device_info(run->device)->free_bytes).text);
}
