// The ranks' sums: on their way to rank 0, and to and from a checkpoint. They are integers, so a
// cell that lies across two strips is just added up.
#include <string.h>

#include "models/lattice/records.h"

// Those of a piece's cells that fall in a range of the whole lattice's are added to it.
typedef struct {
    LatticeCellSums *sums;
    size_t first, end;
} CellRange;

static size_t piece_bytes(size_t cells) {
    return offsetof(LatticeCellPiece, sums) + cells * sizeof(LatticeCellSums);
}

// Fetches this rank's cells from `first` on, and returns the size of the piece.
static size_t fetch_piece(const LatticeRecords *records, size_t first) {
    size_t left = lattice_cell_count(&records->cells) - first;
    size_t count = left < LATTICE_PIECE_CELLS ? left : LATTICE_PIECE_CELLS;
    records->piece->first = records->first_cell + first;
    device_download(records->gas->device, records->piece->sums, records->cells.sums + first,
                    count * sizeof(LatticeCellSums));
    return piece_bytes(count);
}

static Status add_piece(void *context, int from, const void *data, size_t bytes) {
    (void)from;
    const CellRange *range = context;
    const LatticeCellPiece *piece = data;
    for (size_t k = 0; piece_bytes(k + 1) <= bytes; k++) {
        size_t cell = piece->first + k;
        if (cell < range->first || cell >= range->end)
            continue;
        LatticeCellSums *sums = &range->sums[cell - range->first];
        sums->moving += piece->sums[k].moving;
        sums->resting += piece->sums[k].resting;
        sums->half_links += piece->sums[k].half_links;
        sums->rows += piece->sums[k].rows;
        sums->pull += piece->sums[k].pull;
    }
    return OK;
}

Status lattice_gather_cells(LatticeRecords *records, Ranks *ranks) {
    CellRange whole = {records->sums, 0, ranks->rank == 0 ? lattice_whole_cell_count(records) : 0};
    memset(whole.sums, 0, whole.end * sizeof *whole.sums);
    Funnel funnel = {ranks, add_piece, &whole};
    for (size_t first = 0; first < lattice_cell_count(&records->cells);
         first += LATTICE_PIECE_CELLS)
        TRY(funnel_put(&funnel, records->piece, fetch_piece(records, first)));
    return funnel_end(&funnel);
}

Status lattice_total_impacts(const LatticeRecords *records, Ranks *ranks) {
    const LatticeSolids *solids = records->solids;
    if (!solids->any_named)
        return OK;
    device_download(records->gas->device, records->impact_sums, records->impacts,
                    solids->link_count * sizeof(LatticeMomentumExchange));
    for (size_t k = 0; k < solids->count; k++) {
        const LatticeObstacle *obstacle = &solids->obstacles[k];
        LatticeMomentumExchange total =
            ranks->rank == 0 ? records->resumed_impacts[k] : (LatticeMomentumExchange){0};
        for (size_t link = obstacle->first_link; link < obstacle->end_link; link++) {
            total.half_links += records->impact_sums[link].half_links;
            total.rows += records->impact_sums[link].rows;
        }
        records->total_impacts[k] = total;
    }
    return ranks_reduce(ranks, RANKS_SUM, RANKS_INT64, records->total_impacts, 2 * solids->count);
}

static const StoredMember cell_members[] = {{STORED("moving", LatticeCellSums, moving)},
                                            {STORED("resting", LatticeCellSums, resting)},
                                            {STORED("half_links", LatticeCellSums, half_links)},
                                            {STORED("rows", LatticeCellSums, rows)},
                                            {STORED("pull", LatticeCellSums, pull)}};

void lattice_checkpoint_cells(Checkpoint *checkpoint, const char *name, LatticeCellSums *sums,
                              size_t count) {
    checkpoint_host(checkpoint, name, STRUCT_LAYOUT(LatticeCellSums, cell_members), sums, count);
}

// Each rank saves its cells, and where in the whole lattice they start.
static void save_cells(LatticeRecords *records, Checkpoint *checkpoint) {
    const size_t count = lattice_cell_count(&records->cells);
    checkpoint_append(checkpoint, "first_cell", NUMBERS_LAYOUT(&records->first_cell),
                      &records->first_cell, 1);
    for (size_t first = 0; first < count; first += LATTICE_PIECE_CELLS) {
        fetch_piece(records, first);
        checkpoint_append(
            checkpoint, "cells", STRUCT_LAYOUT(LatticeCellSums, cell_members), records->piece->sums,
            count - first < LATTICE_PIECE_CELLS ? count - first : LATTICE_PIECE_CELLS);
    }
    checkpoint_end_appending(checkpoint);
}

static void add_saved_cells(LatticeCellPiece *piece, int rank, CellRange *range,
                            Checkpoint *checkpoint) {
    const StoredLayout layout = STRUCT_LAYOUT(LatticeCellSums, cell_members);
    const StoredLayout of_first = NUMBERS_LAYOUT(&piece->first);
    const Share saved = checkpoint_share(checkpoint, "cells", layout, rank);
    if (saved.count > 0)
        checkpoint_read(
            checkpoint, "first_cell", of_first, &piece->first,
            (Share){checkpoint_share(checkpoint, "first_cell", of_first, rank).first, 1});
    for (size_t done = 0; done < saved.count && checkpoint->status == OK;
         done += LATTICE_PIECE_CELLS) {
        size_t count =
            saved.count - done < LATTICE_PIECE_CELLS ? saved.count - done : LATTICE_PIECE_CELLS;
        checkpoint_read(checkpoint, "cells", layout, piece->sums,
                        (Share){saved.first + done, count});
        add_piece(range, rank, piece, piece_bytes(count));
        piece->first += count;
    }
}

// A row of cells goes to the rank that owns its first row of sites.
static void load_cells(LatticeRecords *records, Checkpoint *checkpoint) {
    const LatticeCells *cells = &records->cells;
    size_t foreign = cells->first_row < records->gas->grid.own_first ? (size_t)cells->columns : 0;
    CellRange own = {records->sums + foreign, records->first_cell + foreign,
                     records->first_cell + lattice_cell_count(cells)};
    memset(records->sums, 0, lattice_cell_count(cells) * sizeof(LatticeCellSums));
    for (int rank = 0; rank < checkpoint->saved_ranks; rank++)
        add_saved_cells(records->piece, rank, &own, checkpoint);
    device_upload(records->gas->device, cells->sums, records->sums,
                  lattice_cell_count(cells) * sizeof(LatticeCellSums));
}

Status lattice_checkpoint_sums(LatticeRecords *records, Checkpoint *checkpoint) {
    static const StoredMember impact_members[] = {
        {STORED("half_links", LatticeMomentumExchange, half_links)},
        {STORED("rows", LatticeMomentumExchange, rows)}};
    CHECKPOINT_NUMBER(checkpoint, "summed_steps", records->summed_steps);
    CHECKPOINT_NUMBER(checkpoint, "impact_steps", records->impact_steps);
    if (!checkpoint->loading)
        TRY(lattice_total_impacts(records, checkpoint->ranks));
    checkpoint_host(checkpoint, "impacts", STRUCT_LAYOUT(LatticeMomentumExchange, impact_members),
                    checkpoint->loading ? records->resumed_impacts : records->total_impacts,
                    records->solids->count);
    if (records->summed_steps > 0)
        (checkpoint->loading ? load_cells : save_cells)(records, checkpoint);
    return checkpoint->status;
}
