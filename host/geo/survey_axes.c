#include "geo/survey_axes.h"

#include "geo/crs.h"

void survey_axes_settle(const Table *table, const char *crs, size_t *x, size_t *y) {
    const TableColumn *column = &table->columns[*x];
    double first = NAN, second = NAN;
    if (!crs || column->given || (*column->name && !table_names_match(column->name, "x")) ||
        !crs_has_x_north(crs) || !text_scan_number(table_cell(table, 0, *x), &first) ||
        !text_scan_number(table_cell(table, 0, *y), &second) || !crs_is_for(crs, second, first))
        return;
    bool is_sure = !crs_is_for(crs, first, second);
    if (!*column->name)
        warning("%s: its coordinate system puts the northing first, and column 1 is taken as %s. "
                "To settle it, add \"columns: {easting: %s}\" beside \"file\"",
                table->path, is_sure ? "that" : "the easting, which could be wrong",
                is_sure ? "2, northing: 1" : "1, northing: 2}\" or \"{easting: 2, northing: 1");
    else
        warning(
            "%s: its coordinate system calls the northing X, and X is taken as %s. To settle it, "
            "add \"columns: {easting: %s}\" beside \"file\"",
            table->path, is_sure ? "that" : "the easting, which could be wrong",
            is_sure ? "Y, northing: X" : "X, northing: Y}\" or \"{easting: Y, northing: X");
    if (is_sure) {
        size_t north = *x;
        *x = *y, *y = north;
    }
}
