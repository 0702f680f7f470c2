// Probes in the water. Their pressure is followed at every step; the rest is read on demand.
#pragma once

#include "record/probes.h"
#include "sph/sampling.h"
#include "water/gauges.h"
#include "water/sph/basin.h"
#include "water/sph/halos.h"

typedef struct {
    SphProbe *host, *device;
    size_t count;
} SphSensors;

Status sph_sensors_start(const SphContext *context, const SphBasin *basin, const ProbeSite *sites,
                         size_t count, SphSensors *sensors);
// Lets the pressures follow the flow for a time, in the kernels' units.
void sph_sensors_follow(Device *device, const SphSensors *sensors, const SphWater *water,
                        double dt);
// Gives every rank the readings of all.
Status sph_sensors_merge(const SphContext *context, const SphSensors *sensors, SphHalos *halos);
// values[q][k] gets quantity q at probe k, in SI.
Status sph_sensors_read(const SphContext *context, const SphSensors *sensors, SphHalos *halos,
                        const SphBasin *basin, const SphWater *water,
                        double *const values[GAUGE_QUANTITIES]);
