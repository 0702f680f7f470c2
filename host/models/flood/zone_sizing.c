#include "models/flood/zone_sizing.h"

#include "base/text.h"
#include "water/sph/particles.h"

static const double least_spacings = 2; // of depth

static double highest_of(const Series *series) {
    double highest = -INFINITY;
    for (size_t k = 0; k < series->count; k++)
        highest = fmax(highest, series->values[k]);
    return highest;
}

// A long wave doubles where it is reflected, and runs over land about as deep as it is high. Water
// that is let go runs about half as deep as it stood.
ZoneFilling flood_zone_filling(const FloodSides *sides, const FloodSurvey *survey) {
    const FloodScene *scene = sides->scene;
    const InitialWater *water = &scene->water;
    double rise = fmax(scene->earthquake.highest, sides->deepest / 2);
    double over_still = survey->lowest + survey->deepest - scene->datum;
    rise = fmax(rise, over_still / 2);
    for (size_t k = 0; k < water->hump_count; k++)
        rise = fmax(rise, fabs(water->humps[k].height));
    for (size_t k = 0; k < water->wave_count; k++)
        rise = fmax(rise, water->waves[k].height);
    for (const FloodBoundary *side = sides->of; side < sides->of + UPRIGHT_SIDES; side++) {
        rise = fmax(rise, highest_of(&side->signal.rise));
        rise = fmax(rise, side->given->waves.node ? side->given->waves.height / 2 : 0);
        for (size_t k = 0; k < side->signal.flow.count; k++)
            rise =
                fmax(rise, (highest_of(&side->signal.flow.stations[k].level) - scene->datum) / 2);
    }
    return (ZoneFilling){scene->datum + 2 * rise, rise};
}

static Status refuse(const Run *run, const ZoneSize *size, double others) {
    const ZonePlan *plan = size->plan;
    double room = (double)device_info(run->device)->free_bytes;
    double excess = fmax(size->bytes / fmax(room - others, 0.1 * room),
                         size->particles / run->ranks->count / SPH_MOST_PARTICLES);
    return BAD_CASE(plan->node, "spacing",
                    "once it fills, zone \"%s\" has about %.2g particles, and the run needs %s; %s "
                    "is free, and a device holds at most %.2g. Try a spacing of %.2g m, or a "
                    "smaller zone",
                    plan->name, size->particles, text_bytes(size->bytes + others).text,
                    text_bytes(room).text, (double)SPH_MOST_PARTICLES,
                    1.15 * plan->spacing * pow(excess, 1.0 / plan->dimensions));
}

Status flood_zone_check_area(const Run *run, const ZonePlan *plan, ZoneFilling filling) {
    ZoneSize size = {plan, .particles = fmax(filling.least_depth / plan->spacing, least_spacings)};
    for (int a = 0; a < plan->dimensions - 1; a++)
        size.particles *= plan->frame.size[a] / plan->spacing;
    size.bytes = size.particles * sph_particles_bytes_each() / run->ranks->count;
    return size.bytes < (double)device_info(run->device)->free_bytes
               ? OK
               : refuse(run, &size, run->memory_needed);
}

// The most are live when one of them starts.
Status flood_zones_check_memory(Run *run, const ZoneSize *sizes, size_t count) {
    double grids = run->memory_needed, most_bytes = 0, most_particles = 0;
    for (const ZoneSize *size = sizes; size < sizes + count; size++) {
        const ZoneSize *largest = size;
        double bytes = 0, particles = 0;
        for (const ZoneSize *other = sizes; other < sizes + count; other++) {
            if (other->plan->start > size->plan->start || other->plan->end <= size->plan->start)
                continue;
            bytes += other->bytes, particles += other->particles;
            largest = other->bytes > largest->bytes ? other : largest;
        }
        if (!run_fits(run, grids + bytes) ||
            largest->particles / run->ranks->count > SPH_MOST_PARTICLES)
            return refuse(run, largest, grids + bytes - largest->bytes);
        most_bytes = fmax(most_bytes, bytes), most_particles = fmax(most_particles, particles);
    }
    run->memory_needed = grids + most_bytes;
    run_report(run, "particles", most_particles);
    return OK;
}
