#include "models/dsmc/averages.h"

#include <string.h>

enum { STAGED_SUMS = 1 << 15 }; // the device's sums come over in pieces of about this many

static size_t staged_blocks(const DsmcAverages *averages) {
    size_t most = STAGED_SUMS / averages->sum_count, all = averages->sites * averages->members;
    return most < all ? most : all;
}

static size_t open_bytes(const DsmcAverages *averages) {
    return averages->sum_count * averages->own.count * averages->sites * sizeof *averages->open;
}

static size_t closed_bytes(const DsmcAverages *averages) {
    return averages->sites * averages->sum_count * sizeof *averages->closed;
}

static size_t spread_bytes(const DsmcAverages *averages) {
    return averages->sites * averages->quantity_count * sizeof *averages->spreads;
}

double dsmc_averages_bytes(const DsmcAverages *averages) {
    double results = 2.0 * sizeof(double) * (double)(averages->quantity_count * averages->sites);
    return (double)(open_bytes(averages) + closed_bytes(averages) + spread_bytes(averages)) +
           results;
}

Status dsmc_averages_allocate(DsmcAverages *averages, Run *run) {
    averages->open = device_allocate(run->device, open_bytes(averages), 1);
    TRY_ALLOCATE(run->arena, averages->staging, staged_blocks(averages) * averages->sum_count);
    TRY_ALLOCATE(run->arena, averages->closed, averages->sites * averages->sum_count);
    TRY_ALLOCATE(run->arena, averages->spreads, averages->sites * averages->quantity_count);
    return OK;
}

static void forget_blocks(DsmcAverages *averages) {
    memset(averages->closed, 0, closed_bytes(averages));
    memset(averages->spreads, 0, spread_bytes(averages));
}

void dsmc_averages_reset(DsmcAverages *averages, Device *device) {
    device_zero(device, averages->open, open_bytes(averages));
    if (averages->members == 1)
        forget_blocks(averages);
}

void dsmc_averages_checkpoint(DsmcAverages *averages, const char *name, Checkpoint *checkpoint) {
    static const StoredMember spread_members[] = {{STORED("blocks", DsmcVariance, blocks)},
                                                  {STORED("weight", DsmcVariance, weight)},
                                                  {STORED("mean", DsmcVariance, mean)},
                                                  {STORED("squares", DsmcVariance, squares)}};
    const size_t sites = averages->sites;
    const Share own = {averages->own.first * sites, averages->own.count * sites};
    for (size_t k = 0; k < averages->sum_count; k++)
        checkpoint_slice(checkpoint, checkpoint_name("%s/open/%zu", name, k).text,
                         NUMBERS_LAYOUT(averages->open), averages->open + k * own.count, own,
                         averages->members * sites);
    if (averages->members > 1)
        return;
    CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("%s/closed", name).text, averages->closed,
                       sites * averages->sum_count);
    checkpoint_host(checkpoint, checkpoint_name("%s/spreads", name).text,
                    STRUCT_LAYOUT(DsmcVariance, spread_members), averages->spreads,
                    sites * averages->quantity_count);
}

static void spread_add(DsmcVariance *spread, DsmcEstimate block) {
    if (block.weight <= 0)
        return;
    double weight = spread->weight + block.weight, deviation = block.value - spread->mean;
    double shift = deviation * block.weight / weight;
    *spread = (DsmcVariance){spread->blocks + 1, (float)weight, (float)(spread->mean + shift),
                             (float)(spread->squares + spread->weight * deviation * shift)};
}

static double standard_error(DsmcVariance spread) {
    return spread.blocks > 1 ? sqrt((double)spread.squares / ((spread.blocks - 1) * spread.weight))
                             : NAN;
}

// A pass through the open blocks of every member and site.
typedef struct {
    DsmcAverages *averages;
    DsmcWindow window;
    bool finishes;       // hands over a site after its last member, and does not keep that block
    size_t member, site; // of the next block
} Pass;

static void finish_site(const Pass *pass, const double *sums, const DsmcVariance *spreads) {
    DsmcAverages *averages = pass->averages;
    double values[DSMC_MAX_QUANTITIES], errors[DSMC_MAX_QUANTITIES];
    DsmcEstimate quantities[DSMC_MAX_QUANTITIES];
    averages->estimate(averages->context, pass->site, sums,
                       dsmc_window_steps(pass->window) * (double)averages->members, quantities);
    for (size_t q = 0; q < averages->quantity_count; q++) {
        bool known = quantities[q].weight > 0;
        values[q] = known ? quantities[q].value * quantities[q].unit : NAN;
        errors[q] = known ? standard_error(spreads[q]) * quantities[q].unit : NAN;
    }
    averages->receive(averages->context, pass->site, sums, values, errors);
}

// The block's sums lie `stride` apart.
static void add_block(const Pass *pass, const int64_t *fixed, size_t stride) {
    const DsmcAverages *averages = pass->averages;
    double *sums = averages->closed + pass->site * averages->sum_count;
    DsmcVariance *spreads = averages->spreads + pass->site * averages->quantity_count;
    double block[DSMC_MAX_SUMS], last_sums[DSMC_MAX_SUMS];
    DsmcVariance last_spreads[DSMC_MAX_QUANTITIES];
    bool is_last = pass->finishes && pass->member + 1 == averages->members;
    if (is_last) {
        sums = memcpy(last_sums, sums, averages->sum_count * sizeof *sums);
        spreads = memcpy(last_spreads, spreads, averages->quantity_count * sizeof *spreads);
    }
    if (pass->window.open_steps > 0) {
        DsmcEstimate quantities[DSMC_MAX_QUANTITIES];
        for (size_t k = 0; k < averages->sum_count; k++)
            sums[k] += block[k] = (double)fixed[k * stride] / DSMC_FIXED_ONE;
        averages->estimate(averages->context, pass->site, block, pass->window.open_steps,
                           quantities);
        for (size_t q = 0; q < averages->quantity_count; q++)
            spread_add(&spreads[q], quantities[q]);
    }
    if (is_last)
        finish_site(pass, sums, spreads);
}

// A piece is [sum][block].
static Status take_piece(void *context, int from, const void *piece, size_t bytes) {
    (void)from;
    Pass *pass = context;
    size_t count = bytes / (pass->averages->sum_count * sizeof(int64_t));
    for (size_t k = 0; k < count; k++) {
        add_block(pass, (const int64_t *)piece + k, count);
        if (++pass->site == pass->averages->sites)
            pass->site = 0, pass->member++;
    }
    return OK;
}

static Status make_pass(Pass pass, Run *run) {
    DsmcAverages *averages = pass.averages;
    const Funnel funnel = {run->ranks, take_piece, &pass};
    const size_t blocks = averages->own.count * averages->sites, most = staged_blocks(averages);
    for (size_t first = 0; first < blocks; first += most) {
        size_t count = blocks - first < most ? blocks - first : most;
        for (size_t k = 0; k < averages->sum_count; k++)
            device_download(run->device, averages->staging + k * count,
                            averages->open + k * blocks + first, count * sizeof *averages->open);
        TRY(funnel_put(&funnel, averages->staging,
                       averages->sum_count * count * sizeof *averages->open));
    }
    return funnel_end(&funnel);
}

Status dsmc_averages_close_batch(DsmcAverages *averages, Run *run, DsmcWindow window) {
    TRY(make_pass((Pass){averages, window, .finishes = false}, run));
    device_zero(run->device, averages->open, open_bytes(averages));
    return OK;
}

Status dsmc_averages_evaluate(DsmcAverages *averages, Run *run, DsmcWindow window) {
    if (averages->members > 1 && run->ranks->rank == 0)
        forget_blocks(averages);
    return make_pass((Pass){averages, window, .finishes = true}, run);
}

Status dsmc_declare_mean_and_error(Results *results, VariableInfo info,
                                   DsmcMeanAndError *measured) {
    info.cell_methods = "time: mean";
    TRY(results_variable(results, info, &measured->value));
    const char *name = info.name;
    info.name = arena_format(results->arena, "%s_error", name);
    info.long_name = arena_format(results->arena, "standard error of the %s", info.long_name);
    TRY(results_variable(results, info, &measured->error));
    return results_attribute(
        results, (Attribute){.variable = name, .name = "ancillary_variables", .text = info.name});
}

void dsmc_put_results(const DsmcMeanAndError *results, size_t count, size_t index,
                      const double *values, const double *errors) {
    for (size_t k = 0; k < count; k++)
        if (results[k].value)
            results[k].value->values[index] = values[k],
            results[k].error->values[index] = errors[k];
}
