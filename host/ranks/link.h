// What the files of this folder share.
#pragma once

#include "ranks/ranks.h"

enum { BALLOT_ROOM = 120, SCRATCH_BYTES = 1 << 20, FAILURE_MESSAGE_SIZE = 2048 };

typedef struct {
    int32_t status;
    uint32_t call; // a digest of the call that the rank is in
    _Alignas(8) char cargo[BALLOT_ROOM];
} Ballot;

typedef struct Wire Wire;

// Bare messages among several ranks, which have all agreed to them.
typedef struct {
    Status (*gather_all)(Wire *wire, const void *item, size_t bytes, void *all);
    Status (*broadcast)(Wire *wire, int from, void *data, size_t bytes);
    Status (*reduce)(Wire *wire, RanksOperation operation, RanksType type, void *items,
                     size_t count);
    Status (*transpose)(Wire *wire, const uint64_t *for_each, uint64_t *from_each);
    // Makes room to start these parcels too. It is local, so that it can fail before the vote.
    Status (*reserve)(Wire *wire, const Parcel *parcels, size_t count);
    Status (*start)(Wire *wire, Parcel parcel, bool sends);
    Status (*finish)(Wire *wire); // all that were started
    // Fills a parcel from as many of its sender's as that takes.
    Status (*collect)(Wire *wire, Parcel parcel);
    void (*close)(Wire *wire);
} WireOperations;

typedef struct RanksLink {
    Wire *wire; // NULL for one rank
    const WireOperations *operations;
    Ballot *ballots;
    uint64_t *bytes_for, *bytes_from;
    char *scratch, *inbox;
    size_t inbox_room;
    Status failure; // that the ranks have agreed on
    bool lost;      // they are out of step, for good
    char message[FAILURE_MESSAGE_SIZE];
} RanksLink;

typedef enum {
    CALL_AGREE,
    CALL_CONCLUDE,
    CALL_BROADCAST,
    CALL_GATHER,
    CALL_SIZES,
    CALL_EXCHANGE,
    CALL_REDUCE // and those above it, by operation and type
} Call;

// Sets the counts in `ranks`, and the wire of its link if there are several.
Status wire_open(Ranks *ranks, spindrift_group group);

// Votes. On success, each rank's cargo is in its ballot, provided that `bytes` fit one.
Status ranks_vote(Ranks *ranks, Status status, unsigned call, const void *cargo, size_t bytes);
// Ends a collective that began at `start` on the wall clock.
Status ranks_account(Ranks *ranks, double start, Status status);
