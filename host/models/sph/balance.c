// Keeps the ranks' loads level. The answer does not depend on the subdomains, so measured time can
// steer them without costing a run its repeatability.
#include "models/sph/state.h"

enum { FEWEST_STEPS_BETWEEN = 3 };
static const double tolerated_excess = 0.02; // of the largest load over the mean
static const double cost_memory = 0.5, widest_cost_ratio = 4;

Status balance_prepare(Sph *sph, Run *run) {
    SphBalance *balance = &sph->balance;
    for (int a = 0; a < 2; a++)
        balance->histogram.size[a] =
            maxi((int)ceilf(component(sph->basin.site.size, a) / SPH_HISTOGRAM_SPACING), 1);
    TRY_ALLOCATE(run->arena, balance->histogram.counts, histogram_squares(&balance->histogram));
    TRY_ALLOCATE(run->arena, balance->reports, (size_t)run->ranks->count);
    TRY_ALLOCATE(run->arena, balance->total_loads, (size_t)run->ranks->count);
    balance->cost = 1;
    return slices_make(run->arena, run->ranks->count, &balance->histogram, &balance->slices);
}

static void publish_subdomains(Sph *sph, Run *run) {
    device_upload(run->device, sph->halos.subdomains, sph->balance.slices.subdomains,
                  (size_t)run->ranks->count * sizeof(SphSubdomain));
}

Status balance_divide_afresh(Sph *sph, Run *run) {
    const SphHistogram *histogram = &sph->balance.histogram;
    SphSlices *slices = &sph->balance.slices;
    if (run->ranks->count > 1) {
        for (size_t k = 0; k < histogram_squares(histogram); k++)
            slices->weights[k] = (float)histogram->counts[k];
        slices_choose_shape(slices);
        slices_cut(slices);
    }
    publish_subdomains(sph, run);
    const SphSubdomain *own = &slices->subdomains[run->ranks->rank];
    sph->water.subdomain = *own;
    sph->water.particles.count = 0;
    sph->store.tally = (SphTally){0};
    int first[2], last[2];
    for (int a = 0; a < 2; a++) {
        first[a] = histogram_square(histogram, a, own->low[a] - SPH_HALO_WIDTH);
        last[a] = histogram_square(histogram, a, own->high[a] + SPH_HALO_WIDTH);
    }
    size_t most = histogram_within(histogram, first, last);
    return particles_reserve(run->device, &sph->store, &sph->water, most > 0 ? most : 1);
}

static void count_own(Sph *sph, Device *device) {
    SphHistogram *histogram = &sph->balance.histogram;
    SphHistogramArgs args = {sph->water, *histogram};
    args.histogram.counts = device_allocate(device, histogram_squares(histogram), sizeof(uint32_t));
    sph_count_particles(device, sph->water.particles.count, &args);
    device_download(device, histogram->counts, args.histogram.counts,
                    histogram_squares(histogram) * sizeof(uint32_t));
    device_free(device, args.histogram.counts);
}

Status balance_take_histogram(Sph *sph, Run *run) {
    count_own(sph, run->device);
    return ranks_sum(run->ranks, sph->balance.histogram.counts,
                     histogram_squares(&sph->balance.histogram));
}

Status balance_share_tally(Sph *sph, Run *run) {
    SphBalance *balance = &sph->balance;
    SphTally *tally = &sph->store.tally;
    halos_count_load(run, &sph->halos);
    SphRankReport own = {*tally, sph->water.particles.count - tally->ghosts, sph->halos.load};
    TRY(ranks_gather_all(run->ranks, &own, sizeof own, balance->reports));
    balance->particles = balance->ghosts = 0;
    for (int rank = 0; rank < run->ranks->count; rank++) {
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
static SphWorkloads recent_loads(const SphBalance *balance, int rank_count) {
    SphWorkloads loads = {0, 0};
    for (int rank = 0; rank < rank_count; rank++) {
        loads.mean += balance->reports[rank].load / rank_count;
        loads.largest = fmax(loads.largest, balance->reports[rank].load);
    }
    return loads;
}

void balance_report(const Sph *sph, Run *run) {
    const SphBalance *balance = &sph->balance;
    int rank_count = run->ranks->count;
    run_report(run, "particles", (double)balance->particles);
    if (rank_count == 1)
        return;
    SphWorkloads recent = recent_loads(balance, rank_count);
    double mean = balance->past.mean + recent.mean, furthest = 0;
    for (int rank = 0; rank < rank_count; rank++)
        furthest =
            fmax(furthest, fabs(balance->total_loads[rank] + balance->reports[rank].load - mean));
    run_report(run, "halo_particles", (double)balance->ghosts);
    run_report(run, "load_spread", mean > 0 ? furthest / mean : 0);
    run_report(run, "imbalance",
               mean > 0 ? (balance->past.largest + recent.largest) / mean - 1 : 0);
}

// A particle's weight is what its rank has been spending on each, relative to the others.
static Status weigh_particles(Sph *sph, Run *run, SphWorkloads loads) {
    SphBalance *balance = &sph->balance;
    const SphRankReport *own = &balance->reports[run->ranks->rank];
    double cost =
        own->load / loads.mean * (double)balance->particles / run->ranks->count / own->particles;
    balance->cost = cost_memory * balance->cost +
                    (1 - cost_memory) * fmax(fmin(cost, widest_cost_ratio), 1 / widest_cost_ratio);
    count_own(sph, run->device);
    size_t squares = histogram_squares(&balance->histogram);
    for (size_t k = 0; k < squares; k++)
        balance->slices.weights[k] = (float)(balance->cost * balance->histogram.counts[k]);
    TRY_OFF_THE_CLOCK(run, &sph->halos, ranks_sum(run->ranks, balance->slices.weights, squares));
    return OK;
}

// Cuts anew once the time lost to waiting exceeds what the last cutting took.
static Status consider_cutting(Sph *sph, Run *run) {
    SphBalance *balance = &sph->balance;
    int rank_count = run->ranks->count;
    SphWorkloads loads = recent_loads(balance, rank_count);
    if (rank_count == 1 || balance->steps_since++ < FEWEST_STEPS_BETWEEN ||
        loads.largest - loads.mean <= fmax(tolerated_excess * loads.mean, balance->cutting_seconds))
        return OK;
    halos_skip_load(run, &sph->halos);
    sph->halos.load = 0;
    TRY(sph_merge_samples(sph, run)); // since they are about to change hands
    TRY(weigh_particles(sph, run, loads));
    slices_cut(&balance->slices);
    publish_subdomains(sph, run);
    halos_count_load(run, &sph->halos);
    balance->cutting_seconds = sph->halos.load;
    balance->steps_since = 1;
    balance->past.mean += loads.mean;
    balance->past.largest += loads.largest;
    for (int rank = 0; rank < rank_count; rank++)
        balance->total_loads[rank] += balance->reports[rank].load;
    return ranks_max(run->ranks, &balance->cutting_seconds, 1);
}

Status balance_adjust(Sph *sph, Run *run) {
    SphBalance *balance = &sph->balance;
    TRY(consider_cutting(sph, run));
    // The load is the work of steps alone.
    sph->halos.load = balance->steps_since > 1 ? balance->reports[run->ranks->rank].load : 0;
    halos_skip_load(run, &sph->halos);
    return OK;
}
