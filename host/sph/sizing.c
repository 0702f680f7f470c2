// How many particles a case has, and whether they fit.
#include "base/text.h"
#include "sph/fill.h"
#include "sph/state.h"

enum { MAP_VARIABLES = 8 };
static const double counted_exactly_below = 1e6, quick_survey_nodes = 2e7;

// With the spacing multiplied by `factor`.
static double bytes_needed(const Sph *sph, double particles, double factor) {
    const Site *site = &sph->basin.site;
    double area = site->dimensions == 2 ? site->size.x / factor
                                        : (double)site->size.x * site->size.y / (factor * factor);
    double patch_area = pow(PATCH_SIZE, site->dimensions - 1),
           cell_area = pow(MAP_SPACING, site->dimensions - 1);
    particles /= pow(factor, site->dimensions);
    double wet_area = fmin(area, 2 * particles * factor / fmax(sph->bodies.deepest, 1));
    return particles * particles_bytes_each() +
           wet_area / patch_area * patches_bytes_each(site->dimensions) +
           area / cell_area * MAP_VARIABLES * sizeof(double);
}

static Status refuse_size(const Sph *sph, const Run *run, double particles) {
    double free_bytes = (double)device_info(run->device)->free_bytes,
           spacing = sph->settings.spacing, factor = 1;
    while (factor < 1e12 && (bytes_needed(sph, particles, factor) > 0.9 * free_bytes ||
                             particles / pow(factor, sph->basin.dimensions) > MOST_PARTICLES))
        factor *= 1.02;
    double digit = pow(10, floor(log10(factor * spacing)) - 1),
           advised = ceil(factor * spacing / digit) * digit;
    if (run->memory_needed <= free_bytes)
        return BAD_CASE(
            sph->settings.node, "spacing",
            "spacing %g m gives %.2g particles; one device holds at most %.2g. Try %g m.", spacing,
            particles, (double)MOST_PARTICLES, advised);
    return BAD_CASE(sph->settings.node, "spacing",
                    "spacing %g m gives %.2g particles and needs %s; %s is free. Try %g m.",
                    spacing, particles, text_bytes(run->memory_needed).text,
                    text_bytes(free_bytes).text, advised);
}

Status sph_size_up(Sph *sph, Run *run) {
    const SphSettings *settings = &sph->settings;
    double particles = sph->bodies.volume;
    if (!run_fits(run, bytes_needed(sph, particles, 1)) || particles > MOST_PARTICLES)
        return refuse_size(sph, run, particles);
    sph->water.site = sph->basin.site;
    if (!particles_plan_cells(&sph->water))
        return BAD_CASE(
            settings->node, "domain",
            "the domain is too large for spacing %g m: lower its top, or make it smaller",
            settings->spacing);
    TRY(basin_make_patches(run->arena, &sph->basin));
    if (particles > 0 && particles < counted_exactly_below &&
        (double)sph->basin.patch_count * PATCH_NODES * PATCH_NODES < quick_survey_nodes) {
        TRY(sph_fill(&sph->basin, &sph->bodies, NULL, NULL, &sph->first_count));
        particles = (double)sph->first_count;
        run_fits(run, bytes_needed(sph, particles, 1));
    }
    if (particles < 1)
        return BAD_CASE(
            settings->node, "water",
            "there is no water: all of it is outside the domain, under the ground, inside solids, "
            "or much thinner than the spacing. The ground is at z = %.6g m or higher.",
            fmax(sph->basin.terrain.lowest, sph->basin.origin[2]));
    run_report(run, "particles", round(particles));
    return OK;
}
