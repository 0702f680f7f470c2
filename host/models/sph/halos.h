// What ranks send each other during a step. With one rank, none of these does anything.
#pragma once

#include "model/model.h"
#include "models/sph/batch.h"
#include "sph/halo.h"

// Memory of one size on both the device and the host.
typedef struct {
    void *device, *host;
    size_t bytes;
} SphStaging;

typedef struct {
    SphSubdomain *subdomains; // on the device
    SphLinks links;
    size_t link_capacity;
    uint32_t *device_starts, *starts; // the first link of each bin
    Parcel *parcels;                  // one for each bin
    SphStaging staging;
    double load, resumed; // this rank's own work, in seconds; and the clock when it last went on
} SphHalos;

Status halos_start(Run *run, SphHalos *halos);
void halos_release(SphHalos *halos);

// Adds the time since the last call to the load, less what the calls below spent on other ranks.
void halos_count_load(const Run *run, SphHalos *halos);
// Leaves the time since the last call out of it.
void halos_skip_load(const Run *run, SphHalos *halos);

#define TRY_OFF_THE_CLOCK(run, halos, call) \
    do { \
        halos_count_load(run, halos); \
        TRY(call); \
        halos_skip_load(run, halos); \
    } while (0)

// Before a sort: sends each particle that stays, or is among the `*arrivals`, to all the ranks that
// will hold it, and adds those that come here to the arrivals.
Status halos_migrate(Run *run, SphHalos *halos, SphBatch *batch, size_t *arrivals);
// After a sort: matches the ghosts with their originals.
Status halos_link(Run *run, SphHalos *halos, const SphWater *water);
// These give the ghosts their originals' values.
Status halos_update_predicted(Run *run, SphHalos *halos, const SphWater *water);
Status halos_update_change(Run *run, SphHalos *halos, const SphWater *water);

// Completes a device array in which each item is either alike on all ranks, or zero on all but one.
Status halos_merge(Run *run, SphHalos *halos, void *array, size_t bytes);
