#include "water/sph/sizing.h"

#include "base/text.h"
#include "water/sph/particles.h"
#include "water/sph/patches.h"

enum { MAP_VARIABLES = 10, ROOM_POINTS = 64 };

// With the spacing multiplied by `factor`. The owner's maps on the host are counted too.
static double bytes_needed(const SphSizing *sizing, double particles, double factor) {
    const SphSite *site = &sizing->basin->site;
    double area = site->dimensions == 2 ? site->size.x / factor
                                        : (double)site->size.x * site->size.y / (factor * factor);
    double patch_area = pow(SPH_PATCH_SIZE, site->dimensions - 1),
           cell_area = pow(SPH_MAP_SPACING, site->dimensions - 1);
    particles /= pow(factor, site->dimensions);
    double wet_area = fmin(area, 2 * particles * factor / fmax(sizing->initial->deepest, 1));
    return particles / sizing->rank_count * sph_particles_bytes_each() +
           wet_area / patch_area * sph_patches_bytes_each(site->dimensions) +
           area / cell_area * (MAP_VARIABLES * sizeof(double) + sizeof(uint32_t));
}

double sph_sizing_bytes(const SphSizing *sizing, double particles) {
    return bytes_needed(sizing, particles, 1);
}

// Rounded up to two digits.
static double spacing_that_fits(const SphSizing *sizing, double particles) {
    double factor = 1, most = (double)SPH_MOST_PARTICLES * sizing->rank_count;
    while (factor < 1e12 && (bytes_needed(sizing, particles, factor) > 0.9 * sizing->free_bytes ||
                             particles / pow(factor, sizing->basin->dimensions) > most))
        factor *= 1.02;
    double spacing = factor * sizing->basin->scales.length,
           digit = pow(10, floor(log10(spacing)) - 1);
    return ceil(spacing / digit) * digit;
}

Status sph_sizing_check(const SphSizing *sizing, const Node *node, double particles) {
    double bytes = sph_sizing_bytes(sizing, particles), spacing = sizing->basin->scales.length;
    if (!(bytes <= sizing->free_bytes))
        return BAD_CASE(node, "spacing",
                        "spacing %g m gives %.2g particles and needs %s; %s is free. Try %g m.",
                        spacing, particles, text_bytes(bytes).text,
                        text_bytes(sizing->free_bytes).text, spacing_that_fits(sizing, particles));
    if (particles / sizing->rank_count > SPH_MOST_PARTICLES)
        return BAD_CASE(
            node, "spacing",
            "spacing %g m gives %.2g particles; one device holds at most %.2g. Try %g m.", spacing,
            particles, (double)SPH_MOST_PARTICLES, spacing_that_fits(sizing, particles));
    return OK;
}

// The water that the domain gains if the level stands at `level` everywhere.
static double room_below(const SphSizing *sizing, double level) {
    const SphSite *site = &sizing->basin->site;
    int rows = site->dimensions == 2 ? 1 : ROOM_POINTS;
    double sum = 0;
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < ROOM_POINTS; i++) {
            double ground = sph_basin_ground(sizing->basin, (i + 0.5) / ROOM_POINTS * site->size.x,
                                             (j + 0.5) / rows * site->size.y);
            sum += fmax(level - fmax(ground, sizing->initial->still_level), 0);
        }
    return sum / (rows * ROOM_POINTS) * site->size.x * (rows > 1 ? site->size.y : 1);
}

// A short wave brings its own volume. A long one is reflected, and fills the domain to twice its
// height.
double sph_sizing_with_inflow(const SphSizing *sizing, double particles, double brought,
                              double level) {
    if (brought <= 0)
        return particles;
    particles += fmin(brought, room_below(sizing, level));
    double bytes = sph_sizing_bytes(sizing, particles);
    if (bytes > sizing->free_bytes)
        warning("the water that comes in may make %.2g particles, which need %s; %s is free",
                particles, text_bytes(bytes).text, text_bytes(sizing->free_bytes).text);
    return particles;
}
