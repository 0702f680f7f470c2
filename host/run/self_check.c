// Runs a case of each model on each device and on `cpu`, at growing sizes while there is time.
#include "run/self_check.h"

#include <omp.h>
#include <string.h>

#include "base/plain_locale.h"
#include "base/text.h"
#include "run/models.h"

enum { LARGEST_ON_REFERENCE = 1 }; // it is there to check the vector code of `cpu`, not for speed
static const double growth_allowed_for = 1.5 * CHECK_GROWTH; // large cases fall out of the caches

typedef enum { AGREES, DISAGREES, FAILS } Verdict;

// A model on a device, at the largest size that it has run; or at the first where it went wrong.
typedef struct {
    const Model *model;
    Backend backend;
    DeviceInfo info;
    Verdict verdict;
    const char *failure;
    int size;
    double difference, updates, speed_ratio;
    double seconds, bytes; // that it took, with its run on `cpu`
} Row;

static double band_sum(const spindrift_field *field, size_t band, size_t bands) {
    double sum = 0;
    for (size_t k = band * field->count / bands; k < (band + 1) * field->count / bands; k++)
        sum += isnan(field->values[k]) ? 0 : field->values[k];
    return sum;
}

static double fields_difference(const spindrift_field *expected, const spindrift_field *found,
                                size_t bands) {
    double error = 0, size = 0;
    for (size_t band = 0; band < bands && found->count == expected->count; band++) {
        double a = band_sum(expected, band, bands), b = band_sum(found, band, bands);
        error += (a - b) * (a - b);
        size += a * a;
    }
    return sqrt(error / size);
}

Status simulations_difference(const CheckCase *check, Simulation *trusted, Simulation *other,
                              double *difference) {
    *difference = 0;
    for (size_t k = 0; k < CHECK_FIELDS && check->fields[k] && !isnan(*difference); k++) {
        spindrift_field expected, found;
        TRY(spindrift_read_field(trusted, check->fields[k], &expected));
        TRY(spindrift_read_field(other, check->fields[k], &found));
        double one =
            fields_difference(&expected, &found, check->bands ? check->bands : expected.count);
        *difference = one <= *difference ? *difference : one;
    }
    return OK;
}

double check_tolerance(const CheckCase *check, int size) {
    return check->tolerance / (check->bands ? pow(CHECK_GROWTH, 0.5 * size) : 1);
}

Status check_case_open(const CheckCase *check, int size, Arena *arena, Simulation **simulation) {
    const char *text = arena_format(arena, "%s%s", check->text, check->sizes[size]);
    TRY_MEMORY(text);
    return spindrift_open_text(text, NULL, SPINDRIFT_ALONE, simulation);
}

static Status run_case(const Row *row, DeviceWish wish, Arena *arena, Simulation **simulation) {
    TRY(check_case_open(row->model->check, row->size, arena, simulation));
    (*simulation)->wish = wish;
    do
        TRY(spindrift_step(*simulation));
    while (!spindrift_finished(*simulation));
    return OK;
}

static Status compare(Row *row, Arena *arena, Simulation **trusted, Simulation **other) {
    bool is_gpu = row->backend != BACKEND_REFERENCE;
    TRY(run_case(row, (DeviceWish){true, false, BACKEND_CPU, 0}, arena, trusted));
    TRY(run_case(row, (DeviceWish){true, is_gpu, row->backend, row->info.card}, arena, other));
    row->updates = (double)spindrift_get_progress(*trusted).updates;
    row->speed_ratio = (*trusted)->stepping_seconds / (*other)->stepping_seconds;
    row->bytes = (double)device_usage((*other)->run.device).peak_bytes;
    return simulations_difference(row->model->check, *trusted, *other, &row->difference);
}

static void fill_row(Row *row, int size, Arena *arena) {
    Simulation *trusted = NULL, *other = NULL;
    double start = omp_get_wtime();
    row->size = size;
    if (compare(row, arena, &trusted, &other) != OK) {
        row->verdict = FAILS;
        row->failure = arena_format(arena, "%s", spindrift_message());
    } else if (!(row->difference <= check_tolerance(row->model->check, size))) {
        row->verdict = DISAGREES;
    }
    spindrift_close(trusted);
    spindrift_close(other);
    row->seconds = omp_get_wtime() - start;
}

static bool can_grow(const Row *row, int size, double deadline) {
    return row->model && row->verdict == AGREES && row->size == size - 1 &&
           row->model->check->sizes[size] &&
           (row->backend != BACKEND_REFERENCE || size <= LARGEST_ON_REFERENCE) &&
           omp_get_wtime() + growth_allowed_for * row->seconds < deadline &&
           growth_allowed_for * row->bytes < (double)row->info.free_bytes;
}

// A card that is there but cannot be used has one row, without a case. An old driver counts no
// cards.
static Status list_rows(Arena *arena, Row **rows, size_t *count) {
    for (Backend backend = 0; backend < BACKEND_COUNT; backend++)
        for (int card = 0; backend != BACKEND_CPU && card < maxi(backend_card_count(backend), 1);
             card++) {
            DeviceInfo info = backend_probe(backend, card);
            if (info.found && !info.usable)
                TRY_APPEND(arena, *rows, *count,
                           ((Row){NULL, backend, info, FAILS,
                                  .failure = arena_format(arena, "%s", info.name)}));
            for (size_t k = 0; info.usable && models_at(k); k++)
                TRY_APPEND(arena, *rows, *count, ((Row){models_at(k), backend, .info = info}));
        }
    return OK;
}

// A card's driver may compile each kernel at its first launch, which is no part of its speed.
static void fill_first(Row *row, bool warms_up, Arena *arena) {
    fill_row(row, 0, arena);
    if (warms_up && row->verdict == AGREES && row->backend != BACKEND_REFERENCE)
        fill_row(row, 0, arena);
}

// A kernel's fault spoils the card for the rest of the process, and would hide what has agreed.
static bool has_failed(const Row *rows, size_t count, const Row *like) {
    for (const Row *row = rows; row < rows + count; row++)
        if (row->verdict == FAILS && row->backend == like->backend &&
            row->info.card == like->info.card)
            return true;
    return false;
}

static void print_row(const Row *row, FILE *stream) {
    char device[32];
    snprintf(device, sizeof device, row->backend == BACKEND_REFERENCE ? "%s" : "%s %d",
             backend_name(row->backend), row->info.card);
    fprintf(stream, "%-8s %-10s ", row->model ? row->model->name : "all", device);
    if (!row->model || row->verdict == FAILS)
        fprintf(stream, "FAILS      %s\n", row->failure ? row->failure : "out of memory");
    else
        fprintf(stream, "%-10s %-11.2g %-8.2g %-8.1e %.3g\n",
                row->verdict == AGREES ? "agrees" : "DISAGREES", row->difference,
                check_tolerance(row->model->check, row->size), row->updates, row->speed_ratio);
}

static Status check_devices(double deadline, Arena *arena, FILE *stream) {
    Row *rows = NULL;
    size_t count = 0, failures = 0;
    TRY(list_rows(arena, &rows, &count));
    bool has_gpu = false;
    for (size_t k = 0; k < count; k++) {
        has_gpu |= rows[k].model && rows[k].backend != BACKEND_REFERENCE;
        if (rows[k].model)
            fill_first(&rows[k], omp_get_wtime() < deadline, arena);
    }
    for (int size = 1; size < CHECK_SIZES; size++)
        for (size_t k = 0; k < count; k++)
            if (!has_failed(rows, count, &rows[k]) && can_grow(&rows[k], size, deadline))
                fill_row(&rows[k], size, arena);
    fputs("model    device     verdict    difference  allowed  updates  speed over cpu\n", stream);
    for (size_t k = 0; k < count; k++) {
        print_row(&rows[k], stream);
        failures += rows[k].verdict != AGREES;
    }
    if (!has_gpu)
        fputs("\nNo GPU is ready, so none was checked.\n", stream);
    return failures ? FAILED("%zu of the %zu checks failed", failures, count) : OK;
}

Status spindrift_check_devices(double seconds, FILE *stream) {
    USE_PLAIN_LOCALE;
    REQUIRE_ARGUMENT(stream);
    if (!(seconds >= 0))
        return BAD_INPUT("the time for the check must be at least 0 s");
    Arena arena = {0};
    Status status = check_devices(omp_get_wtime() + seconds, &arena, stream);
    arena_release(&arena);
    return status;
}
