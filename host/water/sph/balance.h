// Keeps the ranks' loads level, by moving the cuts of the slice grid (Makino et al., section 2.3).
// The answer does not depend on the subdomains, so measured time can steer them without costing a
// run its repeatability.
#pragma once

#include "water/sph/halos.h"
#include "water/sph/slices.h"

// What each rank tells the others after a step.
typedef struct {
    SphTally tally;
    uint32_t particles; // its own
    double load;        // in seconds, since the subdomains last moved
} SphRankReport;

typedef struct {
    double mean, largest;
} SphLoadRange;

typedef struct {
    SphHistogram histogram; // on the host
    SphSlices slices;
    SphRankReport *reports;
    size_t particles, ghosts; // of all the ranks
    double cost;              // of one of this rank's particles, over the mean
    int steps_since;          // the subdomains last moved
    double cutting_seconds;
    SphLoadRange past; // summed over the stretches before that
    double *total_loads;
} SphBalance;

Status sph_balance_prepare(const SphContext *context, const SphSite *site, SphBalance *balance);
// Fills the histogram with the particles of all the ranks.
Status sph_balance_count(const SphContext *context, SphBalance *balance, const SphWater *water);
// Gives each rank a subdomain by the histogram. Returns the most particles that this one will hold.
size_t sph_balance_divide(const SphContext *context, SphBalance *balance, SphHalos *halos);

// After a sort: makes the extremes in the tally those of all the ranks, and learns their loads.
Status sph_balance_share_tally(const SphContext *context, SphBalance *balance,
                               SphWorkload *workload, uint32_t held, SphTally *tally);

// Before a step. If the first says so, the second moves the subdomains, as of the step's sort; what
// is done between them counts towards the cost of moving. The third is called in any case.
bool sph_balance_is_due(const SphContext *context, SphBalance *balance, SphWorkload *workload);
Status sph_balance_cut(const SphContext *context, SphBalance *balance, SphHalos *halos,
                       const SphWater *water);
void sph_balance_begin_step(const SphContext *context, const SphBalance *balance,
                            SphWorkload *workload);

// Over the mean load: the furthest that any rank's has been from it over the whole run, and the
// time lost in waiting for the slowest.
double sph_balance_spread(const SphBalance *balance);
double sph_balance_imbalance(const SphBalance *balance);
