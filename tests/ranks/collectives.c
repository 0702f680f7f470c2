// Run under mpirun by tests/program/test_ranks.py, and alone. It initialises nothing itself.
#include <stdlib.h>
#include <string.h>

#include "checkpoint/file.h"

#define EXPECT(condition) \
    do { \
        if (!(condition)) \
            return FAILED("line %d: %s", __LINE__, #condition); \
    } while (0)

enum { LONG = 300001, MOST_RANKS = 8 }; // LONG doubles take three passes of a reduction

static Status reductions(Ranks *ranks, size_t count) {
    static double doubles[LONG];
    static int64_t wholes[LONG];
    static float floats[LONG];
    static uint32_t words[LONG];
    int n = ranks->count, own = ranks->rank;
    for (size_t k = 0; k < count; k++) {
        doubles[k] = (double)k + 0.5 * own;
        wholes[k] = ((int64_t)own << 40) - (int64_t)k;
        floats[k] = (float)k - (float)own;
        words[k] = own == 0 ? 1 : UINT32_MAX - (uint32_t)own;
    }
    TRY(ranks_sum(ranks, doubles, count));
    TRY(ranks_sum(ranks, wholes, count));
    TRY(ranks_min(ranks, floats, count));
    TRY(ranks_max(ranks, words, count));
    for (size_t k = 0; k < count; k++) {
        EXPECT(doubles[k] == (double)k * n + 0.25 * n * (n - 1));
        EXPECT(wholes[k] == ((int64_t)(n * (n - 1) / 2) << 40) - (int64_t)k * n);
        EXPECT(floats[k] == (float)k - (float)(n - 1));
        EXPECT(words[k] == (n == 1 ? 1 : UINT32_MAX - 1));
    }
    return OK;
}

static Status copies(Ranks *ranks, size_t bytes) {
    char item[200], all[MOST_RANKS * sizeof item];
    memset(item, ranks->rank + 1, bytes);
    TRY(ranks_gather_all(ranks, item, bytes, all));
    TRY(ranks_broadcast(ranks, ranks->count - 1, item, bytes));
    for (size_t k = 0; k < bytes * (size_t)ranks->count; k++)
        EXPECT(all[k] == (char)(k / bytes + 1) && item[k % bytes] == ranks->count);
    return OK;
}

static size_t parcel_bytes(int from, int to) { return (size_t)((from + 2 * to + 1) % 3) * 40000; }

static Status exchanges(Ranks *ranks) {
    static char out[MOST_RANKS][80000], in[MOST_RANKS][80000];
    Parcel sends[2 * MOST_RANKS], receives[MOST_RANKS] = {0};
    int n = ranks->count, own = ranks->rank;
    for (int other = 0; other < n; other++) {
        memset(out[other], 10 * own + other, sizeof *out);
        sends[other] = sends[n + other] = (Parcel){other, out[other], parcel_bytes(own, other)};
        receives[other] = (Parcel){other, in[other], parcel_bytes(other, own)};
    }
    Inbox inbox;
    TRY(ranks_exchange_known(ranks, sends, (size_t)n, receives, (size_t)n));
    TRY(ranks_exchange(ranks, sends, 2 * (size_t)n, &inbox));
    const char *next = inbox.data;
    for (int other = 0; other < n; other++) {
        EXPECT(inbox.bytes_from[other] == 2 * receives[other].bytes);
        for (size_t k = 0; k < inbox.bytes_from[other]; k++)
            EXPECT(*next++ == 10 * other + own && in[other][k / 2] == 10 * other + own);
    }
    EXPECT(next == (char *)inbox.data + inbox.bytes);
    receives[0].bytes += own == 0;
    Status status = ranks_exchange_known(ranks, sends, (size_t)n, receives, (size_t)n);
    EXPECT(ranks_conclude(ranks, status) == SPINDRIFT_FAILED);
    return OK;
}

static Status refuse_third(void *taken, int from, const void *piece, size_t bytes) {
    (void)from, (void)piece, (void)bytes;
    return ++*(int *)taken == 3 ? BAD_INPUT("the third") : OK;
}

static Status pour(Ranks *ranks) {
    Funnel funnel = {ranks, refuse_third, &(int){0}};
    for (int k = 0; k < (ranks->count == 1 ? 3 : 2); k++)
        TRY(funnel_put(&funnel, "piece", 5));
    return funnel_end(&funnel);
}

static Status fail_midway(Ranks *ranks, int failing) {
    TRY(copies(ranks, 1));
    if (ranks->rank == failing)
        return BAD_INPUT("midway");
    TRY(exchanges(ranks));
    return FAILED("the failure went unseen");
}

static Status failures(Ranks *ranks) {
    for (int failing = 0; failing < ranks->count; failing++) {
        EXPECT(ranks_conclude(ranks, fail_midway(ranks, failing)) == SPINDRIFT_BAD_INPUT);
        EXPECT(strstr(spindrift_message(), "midway"));
    }
    EXPECT(ranks_conclude(ranks, pour(ranks)) == SPINDRIFT_BAD_INPUT);
    EXPECT(strcmp(spindrift_message(), "the third") == 0);
    return OK;
}

// Rank r saves r + 1 items, and a share of the numbers up to LONG.
static Status pass_state(Ranks *ranks, Checkpoint *checkpoint) {
    static uint32_t numbers[LONG];
    Share share = ranks_share(ranks->rank, ranks->count, LONG);
    for (uint32_t k = 0; k < share.count; k++)
        numbers[k] = checkpoint->loading ? 0 : (uint32_t)share.first + k;
    checkpoint_slice(checkpoint, "numbers", NUMBERS_LAYOUT(numbers), numbers, share, LONG);
    for (uint32_t k = 0; k < share.count; k++)
        EXPECT(numbers[k] == share.first + k);
    int32_t item = 0;
    const StoredLayout layout = NUMBERS_LAYOUT(&item);
    for (int rank = 0; checkpoint->loading && rank < checkpoint->saved_ranks; rank++) {
        Share saved = checkpoint_share(checkpoint, "items", layout, rank);
        EXPECT(saved.count == (uint64_t)rank + 1);
        for (int32_t k = 0; k <= rank; k++) {
            checkpoint_read(checkpoint, "items", layout, &item,
                            (Share){saved.first + (uint64_t)k, 1});
            EXPECT(item == 100 * rank + k);
        }
    }
    for (int32_t k = 0; !checkpoint->loading && k <= ranks->rank; k++)
        checkpoint_append(checkpoint, "items", layout, &(int32_t){100 * ranks->rank + k}, 1);
    if (!checkpoint->loading)
        checkpoint_end_appending(checkpoint);
    int32_t last = checkpoint->loading ? 0 : 77;
    CHECKPOINT_NUMBER(checkpoint, "last", last);
    EXPECT(last == 77);
    return OK;
}

// Loads what the run before saved, on whatever ranks, and saves it anew.
static Status checkpoints(Ranks *ranks, bool loads) {
    const FileName name = {"state", "state"};
    Checkpoint checkpoint;
    if (loads) {
        TRY(checkpoint_begin_loading(name, ranks, &checkpoint));
        TRY(checkpoint_end_loading(&checkpoint, pass_state(ranks, &checkpoint)));
    }
    TRY(checkpoint_begin_saving(name, "draft", ranks, &checkpoint));
    return checkpoint_end_saving(&checkpoint, "draft", pass_state(ranks, &checkpoint));
}

static Status out_of_step(Ranks *ranks) {
    double items[2] = {0};
    Status status = ranks_conclude(ranks, ranks_sum(ranks, items, ranks->rank == 1 ? 2 : 1));
    EXPECT(ranks->count == 1 || (status != OK && strstr(spindrift_message(), "out of step")));
    return OK;
}

static Status all_checks(Ranks *ranks, bool loads) {
    TRY(reductions(ranks, 15));
    TRY(reductions(ranks, LONG));
    TRY(copies(ranks, 120));
    TRY(copies(ranks, 121));
    TRY(exchanges(ranks));
    TRY(failures(ranks));
    return checkpoints(ranks, loads);
}

int main(int argc, char **argv) {
    Ranks ranks;
    Status status = ranks_open(&ranks, SPINDRIFT_WORLD);
    ranks.device = device_open(BACKEND_CPU, 0, 1);
    if (status == OK)
        status = ranks_conclude(&ranks, all_checks(&ranks, argc > 1 && !strcmp(argv[1], "load")));
    if (status == OK)
        status = out_of_step(&ranks);
    printf("%d of %d: %s\n", ranks.rank, ranks.count, status == OK ? "good" : spindrift_message());
    device_close(ranks.device);
    ranks_close(&ranks);
    return (int)status;
}
