// The checkpoint. It is the same for any number of ranks: each takes up its own members.
#include <string.h>

#include "models/dsmc/state.h"

enum { PIECE = 1 << 16 }; // molecules, a column after another

static size_t list_columns(const Dsmc *dsmc, int columns[COLUMN_COUNT]) {
    size_t count = 0;
    for (int column = 0; column < COLUMN_COUNT; column++)
        if (dsmc->molecules.column[column])
            columns[count++] = column;
    return count;
}

static Status save_molecules(Dsmc *dsmc, Checkpoint *checkpoint, Arena *scratch) {
    int columns[COLUMN_COUNT];
    const size_t column_count = list_columns(dsmc, columns);
    float *piece = NULL;
    TRY_ALLOCATE(scratch, piece, column_count * PIECE);
    for (size_t first = 0; first < dsmc->slots; first += PIECE) {
        size_t count = dsmc->slots - first < PIECE ? dsmc->slots - first : PIECE;
        for (size_t k = 0; k < column_count; k++)
            device_download(checkpoint->device, piece + k * count,
                            dsmc->molecules.column[columns[k]] + first, count * sizeof *piece);
        checkpoint_put_piece(checkpoint, piece, column_count * count * sizeof *piece);
    }
    checkpoint_end_section(checkpoint);
    return checkpoint->status;
}

// Appends the molecules of this rank's members, in their order. Departed ones keep their slots.
static Status load_piece(Dsmc *dsmc, Run *run, float *piece, size_t bytes) {
    const CellGrid *grid = &dsmc->world.grid;
    int columns[COLUMN_COUNT];
    const size_t column_count = list_columns(dsmc, columns);
    size_t count = bytes / (column_count * sizeof *piece), kept = 0;
    size_t tags = 0; // where they start, if there are any: positions come first
    for (size_t k = 0; k < column_count; k++)
        tags = columns[k] == COLUMN_TAG ? k * count : tags;
    for (size_t i = 0; i < count; i++) {
        int own = (tags ? tag_member(piece[tags + i]) : 0) - grid->first_member;
        if (own < 0 || own >= grid->members)
            continue;
        dsmc->present += piece[i] != DEPARTED;
        for (size_t k = 0; k < column_count; k++)
            memmove(&piece[k * count + kept], &piece[k * count + i], sizeof *piece);
        kept++;
    }
    TRY(dsmc_reserve(dsmc, run, (double)dsmc->slots + (double)kept));
    for (size_t k = 0; kept > 0 && k < column_count; k++)
        device_upload(run->device, dsmc->molecules.column[columns[k]] + dsmc->slots,
                      piece + k * count, kept * sizeof *piece);
    dsmc->slots += (uint32_t)kept;
    return OK;
}

static Status exchange_molecules(Dsmc *dsmc, Run *run, Checkpoint *checkpoint) {
    if (!checkpoint->loading) {
        Arena scratch = {0};
        Status status = save_molecules(dsmc, checkpoint, &scratch);
        arena_release(&scratch);
        return status;
    }
    const Ranks *ranks = run->ranks;
    int from = checkpoint->saved_ranks == ranks->count ? ranks->rank : CHECKPOINT_EVERY_RANK;
    dsmc->slots = dsmc->present = 0;
    for (CheckpointPiece piece; checkpoint_next_piece(checkpoint, from, &piece);)
        TRY(load_piece(dsmc, run, piece.data, piece.bytes));
    return checkpoint->status;
}

Status dsmc_exchange(Dsmc *dsmc, Run *run, Checkpoint *checkpoint) {
    double time_step = dsmc->time_step;
    TRY(dsmc_count_collisions(dsmc, run));
    CHECKPOINT(checkpoint, time_step);
    CHECKPOINT(checkpoint, dsmc->clock);
    TRY(checkpoint->status);
    if (time_step != dsmc->time_step) // the default depends on the duration
        return BAD_CASE(dsmc->settings.time.node, "step",
                        "the checkpoint has steps of %.17g s: give that as time.step", time_step);
    TRY(exchange_molecules(dsmc, run, checkpoint));
    checkpoint_slice(checkpoint, dsmc->collide.highest_rate,
                     dsmc->collide.first_bin * sizeof(float), dsmc->bin_count * sizeof(float),
                     dsmc->cell_count * (size_t)dsmc->settings.ensembles * sizeof(float));
    averages_exchange(&dsmc->fields.averages, checkpoint);
    averages_exchange(&dsmc->tallies, checkpoint);
    if (dsmc->probes.averages.sites > 0)
        averages_exchange(&dsmc->probes.averages, checkpoint);
    return checkpoint->status;
}
