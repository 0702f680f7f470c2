#include "air/dispersion/dispersion.h"

// What lies on the ground is aged once a window, so its dose needs short ones.
#define LONGEST_WINDOW_WITH_GROUND_DOSE 600.0

static Status total_releases(Dispersion *d, Arena *arena) {
    const Inventory *inventory = &d->inventory;
    TRY_ALLOCATE(arena, d->totals, d->mixture.count);
    TRY_ALLOCATE(arena, d->portions, inventory->release_count);
    for (size_t k = 0; k < inventory->release_count; k++) {
        const Release *release = &inventory->releases[k];
        d->portions[k] = k > 0 && releases_coincide(release - 1, release)
                             ? d->portions[k - 1]
                             : release_portion(inventory, release, 0, INFINITY);
        for (size_t s = 0; s < d->mixture.count; s++)
            d->totals[s] += d->portions[k] * release->amounts[s];
    }
    mixture_set_scales(&d->mixture, d->totals, d->flow.duration);
    return OK;
}

Status dispersion_prepare(Dispersion *d, Run *run, bool separate_species, uint32_t batches) {
    const DispersionSettings *settings = &d->settings;
    Arena *arena = run->arena;
    TRY(turbulence_read(&settings->turbulence, &d->turbulence));
    TRY(mixture_read(arena, settings, separate_species, &d->mixture));
    TRY(flow_prepare(&d->flow, &settings->flow, &settings->time.period, run));
    if (!(d->flow.duration > 0))
        return BAD_CASE(settings->node, "time", "the case needs time.duration");
    run_set_timing(run, (Timing){.end = d->flow.duration});
    d->inventory = (Inventory){.arena = arena, .flow = &d->flow, .mixture = &d->mixture};
    TRY(inventory_read(&d->inventory, settings));
    TRY(total_releases(d, arena));
    TRY(network_prepare(arena, settings, &d->flow, d->inventory.group_count, batches, &d->network));
    d->records = (Records){settings, &d->flow, &d->mixture, &d->inventory, .network = &d->network};
    d->pool.species_count = d->ledger.species_count = (int)d->mixture.count;
    run_report(run, "sources", (double)d->inventory.count);
    return records_prepare(&d->records, run);
}

double dispersion_bytes(const Dispersion *d) {
    double emitter = sizeof(Emission) + (double)d->mixture.count * sizeof(float);
    return d->flow.bytes + network_bytes(&d->network) + records_bytes(&d->records) +
           2 * (double)d->emitter_count * emitter;
}

Status dispersion_start(Dispersion *d, Run *run, const Source *sources, size_t source_count) {
    Device *device = run->device;
    TRY(records_declare(&d->records, run));
    TRY(results_variable(
        run->results,
        (VariableInfo){"calm_hours", "h",
                       .long_name = "time without wind, in which clouds grow where they are; "
                                    "it counts in every mean"},
        &d->calm_hours));
    TRY(results_variable(
        run->results,
        (VariableInfo){"missing_hours", "h",
                       .long_name = "time without weather, for which the last record stands "
                                    "in; it counts in every mean"},
        &d->missing_hours));
    TRY(flow_start(&d->flow, run));
    TRY(mixture_start(&d->mixture, run));
    TRY(network_start(&d->network, &d->settings, run));
    d->ledger.terms = device_allocate(device, ledger_length(&d->ledger), sizeof(Tally));
    d->ledger.counters = device_allocate(device, LEDGER_COPIES * COUNTER_STRIDE, sizeof(int64_t));
    d->airborne = device_allocate(device, ledger_length(&d->ledger), sizeof(Tally));
    TRY_ALLOCATE(run->arena, d->download, ledger_length(&d->ledger));

    size_t amounts = d->emitter_count * d->mixture.count;
    TRY_ALLOCATE(run->arena, d->staged, d->emitter_count);
    TRY_ALLOCATE(run->arena, d->staged_amounts, amounts);
    d->emissions =
        (Emissions){.sources = device_clone(device, sources, source_count, sizeof *sources),
                    .carriers = device_clone(device, d->mixture.carriers, d->mixture.carrier_count,
                                             sizeof(Carrier)),
                    .emissions = device_allocate(device, d->emitter_count, sizeof(Emission)),
                    .amounts = device_allocate(device, amounts, sizeof(float))};
    return OK;
}

static void open_window(Dispersion *d, const Run *run) {
    double time = run->clock->time;
    double longest =
        d->network.sites.receptors.on_ground ? LONGEST_WINDOW_WITH_GROUND_DOSE : SITE_SECONDS;
    double end = recorder_next(&run->recorder);
    double past =
        d->inventory.has_factors ? fmod(d->flow.start, longest) : 0; // they follow the clock
    double hour = (floor((time + past) / longest + 1e-6) + 1) * longest - past;
    d->window_start = time;
    d->window_end = hour < end - 1e-6 * longest ? hour : end;
}

Status dispersion_look_ahead(Dispersion *d, Run *run, double until, Step *step) {
    double time = run->clock->time;
    if (time >= d->window_end)
        open_window(d, run);
    TRY(flow_advance(&d->flow, run, time));
    double weather_end = d->flow.until > time ? d->flow.until : INFINITY;
    *step = (Step){.start = time,
                   .end = fmin(fmin(d->window_end, weather_end), until),
                   .wind = flow_field(&d->flow, time),
                   .layer = flow_boundary_layer(&d->flow, time)};
    step->turbulence_changed = turbulence_update(&d->turbulence, run->device, &step->layer);
    return OK;
}

void dispersion_choose_step(Dispersion *d, Run *run, double longest, Step *step) {
    const struct DispersionTimeSettings *time = &d->settings.time;
    double span = step->end - step->start;
    double steps = ceil(span * time->refine / (isnan(time->step) ? longest : time->step) - 1e-6);
    if (steps > 1)
        step->end = step->start + span / steps;
    double middle = (step->start + step->end) / 2;
    step->wind = flow_field(&d->flow, middle);
    step->layer = flow_boundary_layer(&d->flow, middle);
    step->turbulence_changed |= turbulence_update(&d->turbulence, run->device, &step->layer);
    step->removal = mixture_removal(&d->mixture, run->device, step->layer.rain);
}

void dispersion_count(const Dispersion *d, Run *run, int64_t counts[COUNTER_COUNT]) {
    int64_t copies[LEDGER_COPIES][COUNTER_STRIDE];
    device_download(run->device, copies, d->ledger.counters, sizeof copies);
    for (int counter = 0; counter < COUNTER_COUNT; counter++) {
        counts[counter] = 0;
        for (int copy = 0; copy < LEDGER_COPIES; copy++)
            counts[counter] += copies[copy][counter];
    }
    device_zero(run->device, d->ledger.counters, sizeof copies);
    run->updates += (uint64_t)counts[COUNTER_UPDATES];
}

void dispersion_end_step(Dispersion *d, const Step *step) {
    d->calm_seconds += step->layer.calm && !step->layer.missing ? step->end - step->start : 0;
    d->missing_seconds += step->layer.missing ? step->end - step->start : 0;
}

Status dispersion_download_terms(Dispersion *d, Run *run, const Tally *terms) {
    device_download(run->device, d->download, terms, ledger_length(&d->ledger) * sizeof(Tally));
    return tallies_sum_ranks(run->ranks, d->download, ledger_length(&d->ledger));
}

static Status add_ledger(Dispersion *d, Run *run, const Tally *terms, Term first, Term last) {
    size_t length = d->mixture.count * TERM_COUNT;
    TRY(dispersion_download_terms(d, run, terms));
    for (size_t s = 0; s < d->mixture.count; s++)
        for (size_t k = s * TERM_COUNT + first; k <= s * TERM_COUNT + last; k++) {
            double counts = 0;
            for (size_t copy = 0; copy < LEDGER_COPIES; copy++)
                counts += tally_value(d->download[copy * length + k]);
            d->records.terms[k] = counts * d->mixture.species[s].scale / BUDGET_COUNTS;
        }
    return OK;
}

// The budget, and the concentration at this instant.
static Status take_stock(Dispersion *d, Run *run) {
    Network *network = &d->network;
    Device *device = run->device;
    WeighArgs weigh = {d->pool, d->ledger};
    weigh.ledger.terms = d->airborne;
    device_zero(device, d->airborne, ledger_length(&d->ledger) * sizeof(Tally));
    pool_weigh(device, dispersion_own_count(d, run), &weigh);
    TRY(add_ledger(d, run, d->airborne, TERM_AIRBORNE, TERM_AIRBORNE));
    TRY(add_ledger(d, run, d->ledger.terms, TERM_PRODUCED, TERM_DEPARTED));

    network_clear(device, &network->snapshot);
    d->snapshot(d, run, &network->snapshot);
    return network_collect(network, &d->mixture, run, &network->snapshot, d->records.instant);
}

static Status collect_pending(Dispersion *d, Run *run) {
    *d->calm_hours->values = d->calm_seconds / 3600;
    *d->missing_hours->values = d->missing_seconds / 3600;
    return network_collect(&d->network, &d->mixture, run, &d->network.sites, d->records.pending);
}

static void report_hours(const Dispersion *d, Run *run) {
    run_report(run, "calm_hours", d->calm_seconds / 3600);
    run_report(run, "missing_hours", d->missing_seconds / 3600);
    if (d->calm_seconds > 0)
        warning("%.4g h were calm: clouds grew where they were, and the time counts in every mean",
                d->calm_seconds / 3600);
    if (d->missing_seconds > 0)
        warning(
            "%.4g h had no weather: the last record stood in, and the time counts in every mean",
            d->missing_seconds / 3600);
}

Status dispersion_accumulate(void *state, Run *run) {
    Dispersion *d = state;
    double time = run->clock->time;
    if (time < d->window_end)
        return OK;
    TRY(collect_pending(d, run));
    network_clear(run->device, &d->network.sites);
    records_commit(&d->records, time - d->window_start);
    if (recorder_is_due(&run->recorder, &d->records.averages[AVERAGE_OF_MAPS].stream, time))
        TRY(take_stock(d, run));
    dispersion_count(d, run, (int64_t[COUNTER_COUNT]){0});
    if (clock_has_ended(run->clock))
        report_hours(d, run);
    return run_device_status(run);
}

Status dispersion_sample(void *state, Run *run) {
    Dispersion *d = state;
    TRY(collect_pending(d, run));
    TRY(take_stock(d, run));
    records_sample(&d->records, run->clock->time);
    return OK;
}
