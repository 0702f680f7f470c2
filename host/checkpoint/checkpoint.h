// The state of a run, on its way to or from a file of named, typed pieces.
//
// One function of a model both saves and loads, by passing each piece of its state. It saves
// between steps. It loads after `start`, with the clock and the records already restored, so it
// need pass only what steps change. Pass no pointers, and nothing that depends on the back end.
//
// Pieces are found by name, so their order is free. A name, once released, keeps its type and its
// meaning. To add state, raise Model.checkpoint_version and mark the member `optional`, or ask
// checkpoint_has. The other models' checkpoints are not affected.
//
// There is one file, whatever the number of ranks. Rank 0 writes it and every rank reads it. Every
// rank makes the same calls, and state is of three kinds: alike on all ranks, in slices, or shared.
#pragma once

#include "checkpoint/directory.h"
#include "ranks/ranks.h"

// Errors are sticky. After the first, nothing more is read or written.
typedef struct {
    bool loading;
    Status status;
    Ranks *ranks;
    Device *device;
    int saved_ranks;        // that made it; with as many again, a run must go on to the same bits
    uint32_t model_version; // that made it

    // The rest is this folder's own.
    FileName name;
    FILE *file;
    uint32_t format, checksum;
    uint64_t next, end; // in the file: what is not yet in the directory
    Arena arena;
    CheckpointDirectory directory;
    char *part; // room for one
} Checkpoint;

// For names that are put together, as in checkpoint_name("nests/%zu/level", k).text.
CheckpointName checkpoint_name(const char *format, ...) PRINTF_LIKE(1);

// True when saving. A member of a struct is called NAME/MEMBER.
bool checkpoint_has(const Checkpoint *checkpoint, const char *name);

// ---- Alike on all ranks: rank 0's is saved, and all load it ----

// Loading fails if the type or the count is not the one that was saved.
void checkpoint_host(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *items,
                     size_t count);
void checkpoint_device(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *items,
                       size_t count);
#define CHECKPOINT_NUMBERS(checkpoint, name, array, count) \
    checkpoint_host(checkpoint, name, NUMBERS_LAYOUT(array), array, count)
#define CHECKPOINT_NUMBER(checkpoint, name, value) CHECKPOINT_NUMBERS(checkpoint, name, &(value), 1)

// ---- In slices ----

// A device array of `total` items, of which this rank has `own`, at `slice`. When saving, the
// ranks' slices lie end to end in their order. When loading they may be any.
void checkpoint_slice(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *slice,
                      Share own, size_t total);

// ---- Shared: items without a fixed place, such as particles ----

// To save, each rank appends its own items from host memory, in any number of calls and to any
// number of pieces, and then ends, with no other collective call between.
void checkpoint_append(Checkpoint *checkpoint, const char *name, StoredLayout layout,
                       const void *items, size_t count);
void checkpoint_end_appending(Checkpoint *checkpoint);

// To load, a rank asks which items some rank saved, and reads those that it wants into host memory.
// Neither call is collective.
enum { CHECKPOINT_EVERY_RANK = -1 };
Share checkpoint_share(Checkpoint *checkpoint, const char *name, StoredLayout layout, int rank);
void checkpoint_read(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *items,
                     Share wanted);
