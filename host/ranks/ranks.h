// The processes that share a run, and how they talk. Only this folder knows MPI.
//
// Every rank runs the same model code on its own device and its own share of the work. A run
// without MPI is one rank, for which every call below still works: a model needs no second path.
//
// Each call that returns a Status is collective: every rank makes it, in the same order, with the
// same count and type. Ranks that get out of step fail with a message; they do not hang. All
// memory is the host's.
//
// To fail, a rank just returns a Status, at any moment. Every collective starts with a vote, and
// the run loop casts that rank's. The others get its status and message from the collective that
// they are in, and from all later ones. An error of the device counts as a failure too. Only rank
// 0's warnings and figures are shown, so make them from sums.
//
// See also model.h (Model.shares_work, run_report_share), results.h (results_append_shared) and
// checkpoint.h (slices and shared items).
#pragma once

#include "base/status.h"
#include "device/device.h"

typedef struct {
    int rank, count;
    int node_rank;  // among the ranks on this machine
    int node_count; // of those
    int processors; // this rank's fair share of the machine's
    double seconds; // spent in collectives so far, waiting included; the rest is this rank's load
    Device *device; // whose errors are watched; optional
    struct RanksLink *link;
} Ranks;

// This rank's part of `total` items that are dealt out evenly, in order.
typedef struct {
    uint64_t first, count;
} Share;
Share ranks_share(int rank, int rank_count, uint64_t total);

// ---- The same on every rank afterwards ----

// OK if `status` is OK on every rank. No call is needed before a return or another collective.
Status ranks_agree(Ranks *ranks, Status status);

typedef enum { RANKS_INT64, RANKS_UINT32, RANKS_FLOAT, RANKS_DOUBLE } RanksType;
typedef enum { RANKS_SUM, RANKS_MIN, RANKS_MAX } RanksOperation;

// Combines arrays item by item, in place. Sums of floats and doubles are taken in a fixed order, so
// their bits depend on the number of ranks alone. Up to 120 bytes travel with the vote, for free;
// so do those of a broadcast or a gather.
Status ranks_reduce(Ranks *ranks, RanksOperation operation, RanksType type, void *items,
                    size_t count);
#define RANKS_TYPE_OF(items) \
    _Generic(*(items), int64_t \
             : RANKS_INT64, uint32_t \
             : RANKS_UINT32, float \
             : RANKS_FLOAT, double \
             : RANKS_DOUBLE)
#define ranks_sum(ranks, items, n) ranks_reduce(ranks, RANKS_SUM, RANKS_TYPE_OF(items), items, n)
#define ranks_min(ranks, items, n) ranks_reduce(ranks, RANKS_MIN, RANKS_TYPE_OF(items), items, n)
#define ranks_max(ranks, items, n) ranks_reduce(ranks, RANKS_MAX, RANKS_TYPE_OF(items), items, n)

Status ranks_broadcast(Ranks *ranks, int from, void *data, size_t bytes);
// `all` has room for an item from each rank, and gets them in the order of the ranks.
Status ranks_gather_all(Ranks *ranks, const void *item, size_t item_bytes, void *all);

// ---- Between pairs ----

// Bytes for or from a rank, which may be this one. Empty parcels are allowed.
typedef struct {
    int rank;
    void *data;
    size_t bytes;
} Parcel;

// For sizes that both sides know, as for a halo that is sent again. It costs a vote and the
// messages. Several parcels between the same two ranks are matched in their order. A rank with
// nothing to send or receive calls it too.
Status ranks_exchange_known(Ranks *ranks, const Parcel *sends, size_t send_count,
                            const Parcel *receives, size_t receive_count);

// All that a rank was sent, end to end: by sender, and then in the order of the parcels. It lasts
// until the next ranks_exchange or funnel, and cannot be what that sends.
typedef struct {
    void *data; // aligned as by malloc
    size_t bytes;
    const uint64_t *bytes_from; // each rank
} Inbox;

// For when a rank does not know who sends to it, or how much, as in migration. It costs two more
// small collectives.
Status ranks_exchange(Ranks *ranks, const Parcel *sends, size_t send_count, Inbox *inbox);

// ---- Through rank 0, a piece at a time ----

// Each rank puts any number of pieces, of a few megabytes, and then ends; it makes no other
// collective call meanwhile. Rank 0 alone is handed them all, by rank and then in their order.
typedef struct {
    Ranks *ranks;
    Status (*take)(void *context, int from, const void *piece, size_t bytes);
    void *context;
} Funnel;

Status funnel_put(const Funnel *funnel, const void *piece, size_t bytes);
Status funnel_end(const Funnel *funnel);

// ---- For the run loop ----

// Joins the other processes of a group, as spindrift.h describes. Close it even if this fails.
Status ranks_open(Ranks *ranks, spindrift_group group);
void ranks_close(Ranks *ranks);
// The last vote of a piece of work: every rank returns the same status, with the same message.
// Collectives work again after it.
Status ranks_conclude(Ranks *ranks, Status status);
