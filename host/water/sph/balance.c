#include "water/sph/balance.h"

enum { FEWEST_STEPS_BETWEEN = 3 };
static const double tolerated_excess = 0.02; // of the largest load over the mean
static const double cost_memory = 0.5, widest_cost_ratio = 4;

Status sph_balance_prepare(const SphContext *context, const SphSite *site, SphBalance *balance) {
    SphHistogram *histogram = &balance->histogram;
    int rank_count = context->ranks->count;
    for (int a = 0; a < 2; a++)
        histogram->size[a] = maxi((int)ceilf(component(site->size, a) / SPH_HISTOGRAM_SPACING), 1);
    TRY_ALLOCATE(context->arena, histogram->counts, histogram_squares(histogram));
    TRY_ALLOCATE(context->arena, balance->reports, (size_t)rank_count);
    TRY_ALLOCATE(context->arena, balance->total_loads, (size_t)rank_count);
    balance->cost = 1;
    return sph_slices_make(context->arena, rank_count, histogram, &balance->slices);
}

size_t sph_balance_divide(const SphContext *context, SphBalance *balance, SphHalos *halos) {
    const SphHistogram *histogram = &balance->histogram;
    SphSlices *slices = &balance->slices;
    if (context->ranks->count > 1) {
        for (size_t k = 0; k < histogram_squares(histogram); k++)
            slices->weights[k] = (float)histogram->counts[k];
        sph_slices_choose_shape(slices);
        sph_slices_cut(slices);
    }
    sph_halos_set_subdomains(context, halos, slices->subdomains);
    const SphSubdomain *own = &slices->subdomains[context->ranks->rank];
    int first[2], last[2];
    for (int a = 0; a < 2; a++) {
        first[a] = histogram_square(histogram, a, own->low[a] - SPH_HALO_WIDTH);
        last[a] = histogram_square(histogram, a, own->high[a] + SPH_HALO_WIDTH);
    }
    return histogram_within(histogram, first, last);
}

static void count_own(Device *device, const SphWater *water, SphHistogram *histogram) {
    SphHistogramArgs args = {*water, *histogram};
    size_t squares = histogram_squares(histogram);
    args.histogram.counts = device_allocate(device, squares, sizeof(uint32_t));
    sph_count_particles(device, water->particles.count, &args);
    device_download(device, histogram->counts, args.histogram.counts, squares * sizeof(uint32_t));
    device_free(device, args.histogram.counts);
}

Status sph_balance_count(const SphContext *context, SphBalance *balance, const SphWater *water) {
    SphHistogram *histogram = &balance->histogram;
    count_own(context->device, water, histogram);
    return ranks_sum(context->ranks, histogram->counts, histogram_squares(histogram));
}

Status sph_balance_share_tally(const SphContext *context, SphBalance *balance,
                               SphWorkload *workload, uint32_t held, SphTally *tally) {
    sph_workload_count(workload);
    SphRankReport own = {*tally, held - tally->ghosts, workload->seconds};
    TRY(ranks_gather_all(context->ranks, &own, sizeof own, balance->reports));
    balance->particles = balance->ghosts = 0;
    for (int rank = 0; rank < context->ranks->count; rank++) {
        const SphTally *other = &balance->reports[rank].tally;
        tally->fastest = other->fastest > tally->fastest ? other->fastest : tally->fastest;
        tally->highest = other->highest > tally->highest ? other->highest : tally->highest;
        tally->patches_wanted |= other->patches_wanted;
        balance->particles += balance->reports[rank].particles;
        balance->ghosts += other->ghosts;
    }
    return OK;
}

// Over the steps since the subdomains last moved.
static SphLoadRange recent_loads(const SphBalance *balance) {
    int rank_count = balance->slices.rank_count;
    SphLoadRange loads = {0, 0};
    for (int rank = 0; rank < rank_count; rank++) {
        loads.mean += balance->reports[rank].load / rank_count;
        loads.largest = fmax(loads.largest, balance->reports[rank].load);
    }
    return loads;
}

double sph_balance_spread(const SphBalance *balance) {
    double mean = balance->past.mean + recent_loads(balance).mean, furthest = 0;
    for (int rank = 0; rank < balance->slices.rank_count; rank++)
        furthest =
            fmax(furthest, fabs(balance->total_loads[rank] + balance->reports[rank].load - mean));
    return mean > 0 ? furthest / mean : 0;
}

double sph_balance_imbalance(const SphBalance *balance) {
    SphLoadRange recent = recent_loads(balance);
    double mean = balance->past.mean + recent.mean;
    return mean > 0 ? (balance->past.largest + recent.largest) / mean - 1 : 0;
}

// Once the time lost to waiting exceeds what the last cutting took.
bool sph_balance_is_due(const SphContext *context, SphBalance *balance, SphWorkload *workload) {
    SphLoadRange loads = recent_loads(balance);
    if (context->ranks->count == 1 || balance->steps_since++ < FEWEST_STEPS_BETWEEN ||
        loads.largest - loads.mean <= fmax(tolerated_excess * loads.mean, balance->cutting_seconds))
        return false;
    sph_workload_skip(workload);
    workload->seconds = 0;
    return true;
}

// A particle's weight is what its rank has been spending on each, relative to the others.
static Status weigh_particles(const SphContext *context, SphBalance *balance, SphWorkload *workload,
                              const SphWater *water) {
    const SphRankReport *own = &balance->reports[context->ranks->rank];
    double cost = own->load / recent_loads(balance).mean * (double)balance->particles /
                  context->ranks->count / own->particles;
    balance->cost = cost_memory * balance->cost +
                    (1 - cost_memory) * fmax(fmin(cost, widest_cost_ratio), 1 / widest_cost_ratio);
    count_own(context->device, water, &balance->histogram);
    size_t squares = histogram_squares(&balance->histogram);
    for (size_t k = 0; k < squares; k++)
        balance->slices.weights[k] = (float)(balance->cost * balance->histogram.counts[k]);
    TRY_OFF_THE_CLOCK(workload, ranks_sum(context->ranks, balance->slices.weights, squares));
    return OK;
}

Status sph_balance_cut(const SphContext *context, SphBalance *balance, SphHalos *halos,
                       const SphWater *water) {
    SphLoadRange loads = recent_loads(balance);
    TRY(weigh_particles(context, balance, &halos->workload, water));
    sph_slices_cut(&balance->slices);
    sph_halos_set_subdomains(context, halos, balance->slices.subdomains);
    sph_workload_count(&halos->workload);
    balance->cutting_seconds = halos->workload.seconds;
    balance->steps_since = 1;
    balance->past.mean += loads.mean;
    balance->past.largest += loads.largest;
    for (int rank = 0; rank < context->ranks->count; rank++)
        balance->total_loads[rank] += balance->reports[rank].load;
    return ranks_max(context->ranks, &balance->cutting_seconds, 1);
}

// The load is the work of steps alone.
void sph_balance_begin_step(const SphContext *context, const SphBalance *balance,
                            SphWorkload *workload) {
    workload->seconds = balance->steps_since > 1 ? balance->reports[context->ranks->rank].load : 0;
    sph_workload_skip(workload);
}
