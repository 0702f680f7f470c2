#include "dsmc/averages.h"

#include <string.h>

enum { STAGED_SUMS = 1 << 15 }; // the device's sums come over in pieces of about this many

static size_t staged_sites(const Averages *averages) {
    size_t sites = STAGED_SUMS / (averages->sum_count * averages->members) + 1;
    return sites < averages->sites ? sites : averages->sites;
}

size_t averages_open_bytes(const Averages *averages) {
    return averages->sum_count * averages->sites * averages->members * sizeof *averages->open;
}

double averages_bytes(const Averages *averages) {
    size_t each = averages->sum_count * averages->members * sizeof *averages->open +
                  averages->quantity_count * 2 * sizeof(double);
    if (averages->members == 1)
        each += averages->sum_count * sizeof(double) + averages->quantity_count * sizeof(Spread);
    return (double)each * (double)averages->sites;
}

Status averages_allocate(Averages *averages, Run *run) {
    averages->open = device_allocate(run->device, averages_open_bytes(averages), 1);
    TRY_ALLOCATE(run->arena, averages->staging,
                 staged_sites(averages) * averages->sum_count * averages->members);
    if (averages->members == 1) {
        TRY_ALLOCATE(run->arena, averages->closed, averages->sites * averages->sum_count);
        TRY_ALLOCATE(run->arena, averages->spreads, averages->sites * averages->quantity_count);
    }
    return OK;
}

void averages_reset(Averages *averages, Device *device) {
    device_zero(device, averages->open, averages_open_bytes(averages));
    if (!averages->closed)
        return;
    memset(averages->closed, 0, averages->sites * averages->sum_count * sizeof(double));
    memset(averages->spreads, 0, averages->sites * averages->quantity_count * sizeof(Spread));
}

void averages_exchange(Averages *averages, Checkpoint *checkpoint) {
    size_t sites = averages->sites;
    checkpoint_device(checkpoint, averages->open, averages_open_bytes(averages));
    if (!averages->closed)
        return;
    checkpoint_host(checkpoint, averages->closed, sites * averages->sum_count * sizeof(double));
    checkpoint_host(checkpoint, averages->spreads,
                    sites * averages->quantity_count * sizeof(Spread));
}

static void spread_add(Spread *spread, Estimate block) {
    if (block.weight <= 0)
        return;
    double weight = spread->weight + block.weight, deviation = block.value - spread->mean;
    double shift = deviation * block.weight / weight;
    *spread = (Spread){spread->blocks + 1, (float)weight, (float)(spread->mean + shift),
                       (float)(spread->squares + spread->weight * deviation * shift)};
}

static double standard_error(Spread spread) {
    return spread.blocks > 1 ? sqrt((double)spread.squares / ((spread.blocks - 1) * spread.weight))
                             : NAN;
}

// Adds a site's open blocks to `sums` and `spreads`. Sites must come in order.
static void add_open_blocks(Averages *averages, Device *device, size_t site, uint32_t open_steps,
                            double *sums, Spread *spreads) {
    size_t piece = staged_sites(averages), members = averages->members, place = site % piece;
    size_t left = averages->sites - site;
    for (size_t k = 0; place == 0 && k < averages->sum_count; k++)
        device_download(device, averages->staging + k * piece * members,
                        averages->open + (k * averages->sites + site) * members,
                        (left < piece ? left : piece) * members * sizeof *averages->open);
    for (size_t member = 0; open_steps > 0 && member < members; member++) {
        double block[MAX_SUMS];
        Estimate quantities[MAX_QUANTITIES];
        for (size_t k = 0; k < averages->sum_count; k++) {
            block[k] =
                (double)averages->staging[(k * piece + place) * members + member] / FIXED_ONE;
            sums[k] += block[k];
        }
        averages->estimate(averages->context, site, block, open_steps, quantities);
        for (size_t q = 0; q < averages->quantity_count; q++)
            spread_add(&spreads[q], quantities[q]);
    }
}

void averages_close_batch(Averages *averages, Device *device, uint32_t open_steps) {
    for (size_t site = 0; site < averages->sites; site++)
        add_open_blocks(averages, device, site, open_steps,
                        averages->closed + site * averages->sum_count,
                        averages->spreads + site * averages->quantity_count);
    device_zero(device, averages->open, averages_open_bytes(averages));
}

void averages_evaluate(Averages *averages, Device *device, uint32_t closed_steps,
                       uint32_t open_steps) {
    size_t sum_count = averages->sum_count, count = averages->quantity_count;
    double samples = ((double)closed_steps + open_steps) * (double)averages->members;
    memset(averages->totals, 0, sizeof averages->totals);
    for (size_t site = 0; site < averages->sites; site++) {
        double sums[MAX_SUMS] = {0}, values[MAX_QUANTITIES], errors[MAX_QUANTITIES];
        Spread spreads[MAX_QUANTITIES] = {0};
        Estimate quantities[MAX_QUANTITIES];
        if (averages->closed) {
            memcpy(sums, averages->closed + site * sum_count, sum_count * sizeof *sums);
            memcpy(spreads, averages->spreads + site * count, count * sizeof *spreads);
        }
        add_open_blocks(averages, device, site, open_steps, sums, spreads);
        averages->estimate(averages->context, site, sums, samples, quantities);
        for (size_t q = 0; q < count; q++) {
            bool known = quantities[q].weight > 0;
            values[q] = known ? quantities[q].value * quantities[q].unit : NAN;
            errors[q] = known ? standard_error(spreads[q]) * quantities[q].unit : NAN;
        }
        averages->receive(averages->context, site, values, errors);
        for (size_t k = 0; k < sum_count; k++)
            averages->totals[k] += sums[k];
    }
}

Status measured_declare(Results *results, VariableInfo info, Measured *measured) {
    info.cell_methods = "time: mean";
    TRY(results_variable(results, info, &measured->value));
    const char *name = info.name;
    info.name = arena_format(results->arena, "%s_error", name);
    info.long_name = arena_format(results->arena, "standard error of the %s", info.long_name);
    TRY(results_variable(results, info, &measured->error));
    return results_attribute(
        results, (Attribute){.variable = name, .name = "ancillary_variables", .text = info.name});
}
