// The averages of a run: which there are, and when they are written.
#include "air/dispersion/records.h"

#include <string.h>

static Status read_sum(const Mixture *mixture, Arena *arena, const SumSettings *sum,
                       Quantity *quantity) {
    TRY(check_result_name(sum->node, "sum"));
    *quantity = (Quantity){sum->node->key, NULL, NULL, sum->species.count};
    if (sum->species.count == 0)
        return BAD_CASE(sum->node, NULL, "the sum \"%s\" needs species", quantity->name);
    TRY_ALLOCATE(arena, quantity->members, quantity->member_count);
    for (size_t k = 0; k < quantity->member_count; k++) {
        TRY(mixture_find(mixture, sum->node, sum->species.items[k], &quantity->members[k]));
        const char *unit = mixture->species[quantity->members[k]].settings->unit;
        if (quantity->unit && strcmp(unit, quantity->unit) != 0)
            return BAD_CASE(sum->node, NULL, "the sum \"%s\" mixes the units %s and %s",
                            quantity->name, quantity->unit, unit);
        quantity->unit = unit;
    }
    return OK;
}

// The species, the sums, and then, beyond the count, all species together for their dose.
static Status list_quantities(Records *records, Arena *arena) {
    const Mixture *mixture = records->mixture;
    const DispersionOutputSettings *output = &records->settings->output;
    size_t *all = NULL;
    records->quantity_count = mixture->count + output->sums.count;
    TRY_ALLOCATE(arena, records->quantities, records->quantity_count + 1);
    TRY_ALLOCATE(arena, all, mixture->count);
    for (size_t s = 0; s < mixture->count; s++) {
        const Species *species = &mixture->species[s];
        all[s] = s;
        records->quantities[s] = (Quantity){species->name, species->settings->unit, &all[s], 1};
    }
    for (size_t k = 0; k < output->sums.count; k++)
        TRY(read_sum(mixture, arena, &output->sums.items[k],
                     &records->quantities[mixture->count + k]));
    records->quantities[records->quantity_count] = (Quantity){"total", "", all, mixture->count};
    return OK;
}

static Status list_views(Records *records, Arena *arena) {
    const Network *network = records->network;
    records->view_count = network->map_count + (network->probes.count > 0);
    TRY_ALLOCATE(arena, records->views, network->map_count + 1);
    for (size_t m = 0; m < network->map_count; m++) {
        View *view = &records->views[m];
        view->map = &network->maps[m];
        view->count = map_cells(view->map) * (size_t)network->sites.height_count;
        TRY_MEMORY(view->prefix =
                       m ? arena_format(arena, "%s_",
                                        records->settings->output.nests.items[m - 1].node->key)
                         : "");
    }
    records->views[network->map_count] = (View){"probe_", .count = network->probes.count};
    return OK;
}

double records_bytes(const Records *records) {
    double sites = (double)records->network->site_count;
    double doubles =
        sites * ((double)records->mixture->count * (double)(records->average_count + 3) +
                 (double)records->quantity_count * (double)(records->average_count + 2));
    double bytes = doubles * sizeof(double);
    for (const Ranking *r = records->rankings; r < records->rankings + records->ranking_count; r++)
        bytes += (double)r->view->count *
                 (double)((r->kept + 1) * sizeof(float) +
                          (r->settings->highest.count + r->settings->percentiles.count + 1) *
                              sizeof(double));
    return bytes;
}

// What lies on the ground decays, and feeds its daughters there. Deposits arrive evenly in time.
// The sites are `cells` of dry deposition from `dry` on, and then as many of wet.
static void age_ground(Records *records, size_t dry, size_t cells, double seconds) {
    const Mixture *mixture = records->mixture;
    size_t sites = records->network->site_count;
    double *inflows = records->scratch;
    for (size_t site = dry; site < dry + cells; site++) {
        memset(inflows, 0, mixture->count * sizeof *inflows);
        for (size_t s = 0; s < mixture->count; s++) {
            const Species *species = &mixture->species[s];
            double *lying = &records->on_ground[s * sites + site];
            double inflow = inflows[s] + records->pending[s * sites + site] +
                            records->pending[s * sites + site + cells];
            if (inflow == 0 && *lying == 0)
                continue;
            double x = species->decay_rate * seconds;
            double of_lying = x > 1e-6 ? -expm1(-x) / x : 1 - x / 2;
            double exposure =
                seconds * (*lying * of_lying + inflow * (x > 1e-6 ? (1 - of_lying) / x : 0.5));
            *lying = *lying * (1 - x * of_lying) + inflow * of_lying;
            lying[cells] += exposure;
            for (size_t k = 0; k < species->product_count; k++)
                if (species->products[k].by_decay)
                    inflows[species->products[k].species] += species->products[k].rate * exposure;
        }
    }
}

void records_commit(Records *records, double seconds) {
    const Network *network = records->network;
    const Receptors *receptors = &network->sites.receptors;
    size_t count = records->mixture->count * network->site_count;
    if (receptors->on_ground) {
        for (const Map *map = network->maps; map < network->maps + network->map_count; map++)
            age_ground(records, map_site(map, network->sites.height_count, 0, 0), map_cells(map),
                       seconds);
        age_ground(records, receptors->first_ground_site, receptors->count, seconds);
    }
    for (size_t k = 0; k < records->average_count; k++)
        for (size_t i = 0; i < count; i++)
            records->averages[k].sums[i] += records->pending[i];
    memset(records->pending, 0, count * sizeof *records->pending);
}

static void fill_fields(const Records *records, const Average *average, double time) {
    for (size_t k = 0; k < records->field_count && time > average->since; k++)
        if (records->fields[k].average == average)
            field_fill(records, &records->fields[k], time);
}

// A last interval that the run's end cuts short is not ranked.
static void rank_means(Records *records, const Average *average, double time) {
    double seconds = time - average->since;
    for (Ranking *r = records->rankings; r < records->rankings + records->ranking_count; r++) {
        if (r->average != average || seconds < average->stream.every * (1 - 1e-6))
            continue;
        memset(records->scratch, 0, r->view->count * sizeof *records->scratch);
        view_add(records, r->view, r->quantity, average->sums, 1 / seconds, records->scratch);
        ranking_add(r, records->scratch);
    }
}

static void fill_fixed(const Records *records, double time) {
    fill_fields(records, &records->averages[AVERAGE_OF_RUN], time);
    for (size_t k = 0; k < records->ranking_count; k++)
        ranking_fill(&records->rankings[k], records->scratch);
}

static Status end_average(void *context, Run *run) {
    Average *average = context;
    Records *records = average->records;
    double time = run->clock->time;
    fill_fields(records, average, time);
    rank_means(records, average, time);
    average->since = time;
    memset(average->sums, 0,
           records->mixture->count * records->network->site_count * sizeof *average->sums);
    return OK;
}

static Status end_run(void *records, Run *run) {
    fill_fixed(records, run->clock->time);
    return OK;
}

static Status add_average(Records *records, Run *run, Stream stream) {
    Average *average = &records->averages[records->average_count++];
    stream.fill = end_average;
    stream.context = average;
    *average = (Average){stream, .records = records};
    return recorder_add(&run->recorder, &average->stream);
}

Status records_prepare(Records *records, Run *run) {
    const DispersionOutputSettings *output = &records->settings->output;
    Arena *arena = run->arena;
    TRY(list_quantities(records, arena));
    TRY(list_views(records, arena));
    TRY_ALLOCATE(arena, records->averages,
                 FIXED_AVERAGES + output->averages.count + output->statistics.count);
    records->average_count = AVERAGE_OF_MAPS;
    TRY(add_average(records, run, (Stream){output->every, output->node, .key = "every"}));
    TRY(add_average(records, run,
                    probes_stream(&records->settings->probes.common, output->node, output->every,
                                  records->network->probes.count > 0)));
    for (size_t k = 0; k < output->averages.count; k++)
        TRY(add_average(records, run,
                        (Stream){output->averages.items[k], output->node, .key = "averages"}));
    for (size_t k = 0; k < output->statistics.count; k++) {
        const StatisticSettings *statistic = &output->statistics.items[k];
        TRY(add_average(records, run,
                        (Stream){statistic->average, statistic->node, .key = "average"}));
        TRY(rankings_prepare(records, arena, statistic,
                             &records->averages[records->average_count - 1]));
    }
    // The run's own comes last, so that its rankings hold the last means.
    Stream *whole = &records->averages[AVERAGE_OF_RUN].stream;
    *whole = (Stream){NAN, .fill = end_run, .context = records, .rewrites_fixed = true};
    return recorder_add(&run->recorder, whole);
}

void records_sample(Records *records, double time) {
    for (size_t k = AVERAGE_OF_RUN + 1; k < records->average_count; k++)
        fill_fields(records, &records->averages[k], time);
    fill_fixed(records, time);
}
