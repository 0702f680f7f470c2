// The ranks' sums: on their way to rank 0, and to and from a checkpoint. They are integers, so a
// cell that lies across two strips is just added up.
#include <string.h>

#include "models/lattice/records.h"

// Those of a piece's cells that fall in a range of the whole lattice's are added to it.
typedef struct {
    CellSums *sums;
    size_t first, end;
} CellRange;

static size_t piece_bytes(size_t cells) {
    return offsetof(CellPiece, sums) + cells * sizeof(CellSums);
}

// Fetches this rank's cells from `first` on, and returns the size of the piece.
static size_t fetch_piece(const Records *records, size_t first) {
    size_t left = cell_count(&records->cells) - first;
    size_t count = left < PIECE_CELLS ? left : PIECE_CELLS;
    records->piece->first = records->first_cell + first;
    device_download(records->gas->device, records->piece->sums, records->cells.sums + first,
                    count * sizeof(CellSums));
    return piece_bytes(count);
}

static Status add_piece(void *context, int from, const void *data, size_t bytes) {
    (void)from;
    const CellRange *range = context;
    const CellPiece *piece = data;
    for (size_t k = 0; piece_bytes(k + 1) <= bytes; k++) {
        size_t cell = piece->first + k;
        if (cell < range->first || cell >= range->end)
            continue;
        CellSums *sums = &range->sums[cell - range->first];
        sums->moving += piece->sums[k].moving;
        sums->resting += piece->sums[k].resting;
        sums->half_links += piece->sums[k].half_links;
        sums->rows += piece->sums[k].rows;
        sums->pull += piece->sums[k].pull;
    }
    return OK;
}

Status lattice_gather_cells(Records *records, Ranks *ranks) {
    CellRange whole = {records->sums, 0, ranks->rank == 0 ? whole_cell_count(records) : 0};
    memset(whole.sums, 0, whole.end * sizeof *whole.sums);
    Funnel funnel = {ranks, add_piece, &whole};
    for (size_t first = 0; first < cell_count(&records->cells); first += PIECE_CELLS)
        TRY(funnel_put(&funnel, records->piece, fetch_piece(records, first)));
    return funnel_end(&funnel);
}

Status lattice_total_impacts(const Records *records, Ranks *ranks) {
    const Solids *solids = records->solids;
    if (!solids->any_named)
        return OK;
    device_download(records->gas->device, records->impact_sums, records->impacts,
                    solids->link_count * sizeof(Impacts));
    for (size_t k = 0; k < solids->count; k++) {
        const Obstacle *obstacle = &solids->obstacles[k];
        Impacts total = ranks->rank == 0 ? records->resumed_impacts[k] : (Impacts){0};
        for (size_t link = obstacle->first_link; link < obstacle->end_link; link++) {
            total.half_links += records->impact_sums[link].half_links;
            total.rows += records->impact_sums[link].rows;
        }
        records->total_impacts[k] = total;
    }
    return ranks_reduce(ranks, RANKS_SUM, RANKS_INT64, records->total_impacts, 2 * solids->count);
}

// A row of cells goes to the rank that owns its first row of sites.
static void load_cells(Records *records, Checkpoint *checkpoint) {
    const Cells *cells = &records->cells;
    size_t foreign = cells->first_row < records->gas->grid.own_first ? (size_t)cells->columns : 0;
    CellRange own = {records->sums + foreign, records->first_cell + foreign,
                     records->first_cell + cell_count(cells)};
    memset(records->sums, 0, cell_count(cells) * sizeof(CellSums));
    for (CheckpointPiece piece; checkpoint_next_piece(checkpoint, CHECKPOINT_EVERY_RANK, &piece);)
        add_piece(&own, piece.rank, piece.data, piece.bytes);
    device_upload(records->gas->device, cells->sums, records->sums,
                  cell_count(cells) * sizeof(CellSums));
}

Status lattice_exchange_sums(Records *records, Checkpoint *checkpoint) {
    CHECKPOINT(checkpoint, records->summed_steps);
    CHECKPOINT(checkpoint, records->impact_steps);
    if (!checkpoint->loading)
        TRY(lattice_total_impacts(records, checkpoint->ranks));
    checkpoint_host(checkpoint,
                    checkpoint->loading ? records->resumed_impacts : records->total_impacts,
                    records->solids->count * sizeof(Impacts));
    if (records->summed_steps == 0)
        return checkpoint->status;
    if (checkpoint->loading) {
        load_cells(records, checkpoint);
        return checkpoint->status;
    }
    for (size_t first = 0; first < cell_count(&records->cells); first += PIECE_CELLS)
        checkpoint_put_piece(checkpoint, records->piece, fetch_piece(records, first));
    checkpoint_end_section(checkpoint);
    return checkpoint->status;
}
