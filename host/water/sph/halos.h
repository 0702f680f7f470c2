// What ranks send each other during a step. With one rank, none of these does anything.
#pragma once

#include "sph/halo.h"
#include "water/sph/batch.h"
#include "water/sph/context.h"
#include "water/sph/workload.h"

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
    SphWorkload workload; // which leaves out the waits below
} SphHalos;

Status sph_halos_start(const SphContext *context, SphHalos *halos);
void sph_halos_release(Device *device, const SphHalos *halos);

// Those of all the ranks, for the next migration.
void sph_halos_set_subdomains(const SphContext *context, const SphHalos *halos,
                              const SphSubdomain *subdomains);

// Before a sort: sends each particle that stays, or is among the `*arrivals`, to all the ranks that
// will hold it, and adds those that come here to the arrivals.
Status sph_halos_migrate(const SphContext *context, SphHalos *halos, SphBatch *batch,
                         size_t *arrivals);
// After a sort: matches the ghosts with their originals.
Status sph_halos_link(const SphContext *context, SphHalos *halos, const SphWater *water);
// These give the ghosts their originals' values.
Status sph_halos_update_predicted_velocity(const SphContext *context, SphHalos *halos,
                                           const SphWater *water);
Status sph_halos_update_increment(const SphContext *context, SphHalos *halos,
                                  const SphWater *water);

// Completes a device array in which each item is either alike on all ranks, or zero on all but one.
Status sph_halos_merge(const SphContext *context, SphHalos *halos, void *array, size_t bytes);
