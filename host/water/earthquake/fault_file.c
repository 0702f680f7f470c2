#include "water/earthquake/fault_file.h"

#include <string.h>

#include "base/taken.h"
#include "base/text.h"
#include "case/table.h"
#include "case/units.h"

// `usual` is the unit of a column whose heading gives none.
static const struct {
    const char *names[8];
    const char *unit, *usual;
} headings[FAULT_QUANTITIES] = {
    [FAULT_X] = {{"longitude", "lon", "long"}, NULL, NULL},
    [FAULT_Y] = {{"latitude", "lat"}, NULL, NULL},
    [FAULT_DEPTH] = {{"depth", "top depth", "z"}, "m", "km"},
    [FAULT_LENGTH] = {{"length", "len"}, "m", "km"},
    [FAULT_WIDTH] = {{"width", "wid"}, "m", "km"},
    [FAULT_STRIKE] = {{"strike"}, "degree", NULL},
    [FAULT_DIP] = {{"dip"}, "degree", NULL},
    [FAULT_RAKE] = {{"rake"}, "degree", NULL},
    [FAULT_SLIP] = {{"slip"}, "m", NULL},
    [FAULT_START] = {{"rupture time", "t rup", "rupture initial time", "start"}, "s", NULL},
    [FAULT_RISE] = {{"rise time", "t ris", "rise", "rise time starting"}, "s", NULL},
    [FAULT_FALL] = {{"fall time", "t fal", "rise time ending"}, "s", NULL},
    [FAULT_MOMENT] = {{"moment"}, "N m", NULL},
    [FAULT_RIGIDITY] = {{"rigidity", "mu"}, "Pa", NULL},
};

typedef struct {
    bool is_there;
    size_t index;
    const char *unit; // to convert to; NULL to take the numbers as they are
    double scale;
} FaultColumn;

static Status find_columns(const Table *table, double slip_scale, FaultColumn *columns,
                           Fault *fault) {
    size_t index = 0;
    for (int k = 0; k < FAULT_QUANTITIES; k++) {
        FaultColumn *column = &columns[k];
        *column = (FaultColumn){.unit = headings[k].unit, .scale = 1};
        column->is_there = table_find(table, headings[k].names, &column->index);
        if (!column->is_there && k <= FAULT_Y && !(k == FAULT_Y && fault->in_degrees)) {
            column->is_there =
                table_find(table, k == FAULT_X ? ALIASES("x", "easting") : ALIASES("y", "northing"),
                           &column->index);
            column->unit = "m";
        } else if (k == FAULT_X)
            fault->in_degrees = true;
        if (!column->is_there && k <= FAULT_SLIP)
            return BAD_INPUT("%s: there is no column named %s. A table of subfaults has longitude, "
                             "latitude, depth, length, width, strike, dip, rake and slip",
                             table->path, headings[k].names[0]);
        if (column->is_there && headings[k].usual && !table_unit(table, column->index))
            column->unit = headings[k].usual, column->scale = 1000;
    }
    if (!isnan(slip_scale))
        columns[FAULT_SLIP].unit = NULL, columns[FAULT_SLIP].scale = slip_scale;
    if (table_find(table, ALIASES("unit src", "unit source"), &index))
        fault->reference = FAULT_NOAA;
    return OK;
}

static Status read_table(Arena *arena, const TableFormat *format, double slip_scale, Fault *fault) {
    Table table;
    FaultColumn columns[FAULT_QUANTITIES];
    TRY(table_read_as(arena, fault->path, format, &table));
    TRY(find_columns(&table, slip_scale, columns, fault));
    for (size_t row = 0; row < table.row_count; row++) {
        double values[FAULT_QUANTITIES];
        for (int k = 0; k < FAULT_QUANTITIES; k++) {
            values[k] = NAN;
            if (columns[k].is_there)
                TRY(table_number(&table, row, columns[k].index, columns[k].unit, &values[k]));
            values[k] *= columns[k].scale;
        }
        TRY(fault_add(arena, values, table.lines[row], fault));
    }
    table_account(&table);
    return OK;
}

Status fault_read(Arena *arena, const char *path, const TableFormat *format, const char *slip_unit,
                  Fault *fault) {
    *fault = (Fault){.path = path, .reference = -1, .moment = NAN};
    Conversion slip = {NAN, 0};
    char *text = NULL;
    if (slip_unit)
        TRY(units_conversion(slip_unit, "m", &slip));
    TRY(text_read_encoded(arena, path, format->encoding, &text));
    text_plain_signs(text);
    bool is_fsp = strstr(text, "X==EW") || strstr(text, "X==NS");
    if (is_fsp || strcasestr(text, "Fault_segment"))
        TRY(fault_read_segments(arena, text, is_fsp, slip.scale, fault));
    else
        TRY(read_table(arena, format, slip.scale, fault));
    taken_note(path, "%zu subfaults%s", fault->count, is_fsp ? ", in the layout of SRCMOD" : "");
    return fault->count > 0 ? OK : BAD_INPUT("%s: there are no subfaults in this file", path);
}
