#include "water/earthquake/uplift_file.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/units.h"

enum { MX, MY, MT, X_LOWER, Y_LOWER, T0, DX, DY, DT, HEADER_LINES };
enum { T, X, Y, DZ, COLUMNS };
static const double greatest_uplift = 1000; // m; a landslide's may be hundreds

// The numbers of a text file, without the words of its first lines.
typedef struct {
    double *values;
    size_t count;
    size_t lone_lines;  // the first lines that hold one number each
    size_t first_width; // the numbers on the first line
    bool names_times;   // its header has "mt"
} Numbers;

static Status read_numbers(Arena *arena, const char *path, Numbers *numbers) {
    char *text = NULL;
    size_t line_number = 0, filled_lines = 0;
    TRY(text_read_file(arena, path, &text));
    text_plain_signs(text);
    for (char *line; line_number++, (line = strsep(&text, "\n"));) {
        size_t before = numbers->count;
        for (char *word; (word = strsep(&line, " \t,")) && *word != '#';) {
            double value = 0;
            if (text_to_number(word, &value))
                TRY_APPEND(arena, numbers->values, numbers->count, value);
            else if (*word && filled_lines >= HEADER_LINES)
                return BAD_INPUT("%s:%zu: \"%.40s\" is not a number", path, line_number, word);
            numbers->names_times |= strcasecmp(word, "mt") == 0;
        }
        if (filled_lines == 0)
            numbers->first_width = numbers->count;
        numbers->lone_lines += numbers->lone_lines == filled_lines && numbers->count == before + 1;
        filled_lines += numbers->count > before;
    }
    return OK;
}

static bool has_dtopo_header(const Numbers *numbers) {
    const double *header = numbers->values;
    return numbers->lone_lines >= HEADER_LINES &&
           header[MX] * header[MY] * header[MT] == (double)(numbers->count - HEADER_LINES);
}

// Type 1 has rows of t, x, y and dz: west to east, then along y, then in time.
static Status header_of_rows(const char *path, const Numbers *numbers, double *header) {
    const double(*rows)[COLUMNS] = (const double(*)[COLUMNS])numbers->values;
    size_t count = numbers->count / COLUMNS, across = 1, frame = 1;
    while (across < count && rows[across][Y] == rows[0][Y] && rows[across][T] == rows[0][T])
        across++;
    while (frame < count && rows[frame][T] == rows[0][T])
        frame++;
    size_t down = frame / across, times = count / frame;
    if (across < 2 || down < 2 || across * down * times * COLUMNS != numbers->count)
        return BAD_INPUT("%s: its rows of t, x, y and dz do not make whole grids", path);
    header[MX] = (double)across, header[MY] = (double)down, header[MT] = (double)times;
    header[DX] = (rows[across - 1][X] - rows[0][X]) / (header[MX] - 1);
    header[DY] = (rows[0][Y] - rows[frame - 1][Y]) / (header[MY] - 1);
    header[X_LOWER] = rows[0][X], header[Y_LOWER] = rows[frame - 1][Y];
    for (size_t k = 0; k < count; k++) {
        size_t row = k % frame / across;
        if (!(fabs((rows[k][X] - rows[0][X]) / header[DX] - (double)(k % across)) < 0.25 &&
              fabs((rows[0][Y] - rows[k][Y]) / header[DY] - (double)row) < 0.25 &&
              rows[k][T] == rows[k - k % frame][T]))
            return BAD_INPUT("%s: row %zu of t, x, y and dz is not on an even grid", path, k + 1);
    }
    return OK;
}

static Status read_dtopo(Arena *arena, RasterSource source, const Numbers *numbers,
                         const MapGrid *grid, UpliftFile *file) {
    bool in_rows = numbers->first_width == COLUMNS;
    double header[HEADER_LINES] = {0}, *times = NULL;
    float *frames = NULL;
    if (in_rows)
        TRY(header_of_rows(source.path, numbers, header));
    else if (has_dtopo_header(numbers))
        memcpy(header, numbers->values, sizeof header);
    for (int k = MX; k <= MT; k++)
        if (header[k] < (k == MT ? 1 : 2) || header[k] != floor(header[k]))
            return BAD_INPUT("%s: a dtopo has nine lines (mx, my, mt, xlower, ylower, t0, dx, dy, "
                             "dt) and then mx * my * mt numbers, but this has %zu in all",
                             source.path, numbers->count);
    int size[2] = {(int)header[MX], (int)header[MY]};
    size_t cells = (size_t)size[0] * (size_t)size[1], count = (size_t)header[MT];
    TRY_ALLOCATE(arena, times, count);
    TRY_ALLOCATE(arena, frames, cells * count);
    for (size_t k = 0; k < count; k++) {
        times[k] =
            in_rows ? numbers->values[k * cells * COLUMNS] : header[T0] + (double)k * header[DT];
        if (!(fabs(times[k]) < 1e9) || (k > 0 && times[k] <= times[k - 1]))
            return BAD_INPUT("%s: its times do not increase, or are out of range", source.path);
    }
    for (size_t k = 0; k < cells * count; k++) {
        double rise = numbers->values[in_rows ? k * COLUMNS + DZ : HEADER_LINES + k];
        frames[k] = (float)fmin(fmax(rise, -1e30), 1e30);
    }
    times[0] = count > 1 ? times[0] : 0;
    *file = (UpliftFile){.frames = frames, .times = times, .frame_count = count};
    double top = header[Y_LOWER] + (header[MY] - 0.5) * header[DY];
    return raster_map_of(
        arena, source, grid->crs,
        (double[]){header[X_LOWER] - header[DX] / 2, header[DX], 0, top, 0, -header[DY]}, size,
        frames, &file->map);
}

static Status open_by_format(Arena *arena, Arena *scratch, RasterSource source, const MapGrid *grid,
                             UpliftFile *file) {
    static const char *const endings[] = {"tt1", "tt2", "tt3", ".dtopo", ".txydz"};
    Numbers numbers = {0};
    for (size_t k = 0; k < COUNT_OF(endings); k++)
        if (text_ends_with(source.path, endings[k]))
            TRY(read_numbers(scratch, source.path, &numbers));
    if (numbers.names_times || numbers.first_width == COLUMNS || has_dtopo_header(&numbers))
        return read_dtopo(arena, source, &numbers, grid, file);
    const char *crs = grid->crs;
    return raster_map_open(arena, source, &crs, &file->map);
}

static Status check_rises(const void *context, const char *path, float *rises, size_t count) {
    (void)context;
    for (size_t cell = 0; cell < count; cell++)
        if (fabsf(rises[cell]) > greatest_uplift)
            return BAD_INPUT("%s: it has an uplift of %g m. If that marks gaps, give it as "
                             "\"no_data\"; if it is in another unit, give \"unit\"",
                             path, rises[cell]);
    return OK;
}

Status uplift_file_read(Arena *arena, RasterSource source, const char *unit, const MapGrid *grid,
                        UpliftFile *file) {
    Arena scratch = {0};
    *file = (UpliftFile){0};
    Status status = open_by_format(arena, &scratch, source, grid, file);
    arena_release(&scratch);
    TRY(status);
    TRY(raster_map_require_crs(&file->map, grid));
    Conversion metres = {1, 0};
    if (unit || file->map.meaning.unit)
        TRY(units_conversion(unit ? unit : file->map.meaning.unit, "m", &metres));
    file->map.factor =
        (float)(unit ? raster_rescale(file->map.meaning, metres.scale) : metres.scale);
    file->map.recode = check_rises;
    return OK;
}

// Adds the dtopo at a time, times `sign`. It is linear between frames, and 0 before the first.
static void add_frame(const UpliftFile *file, double time, float sign, size_t cells, float *sum) {
    size_t k = 0;
    while (k + 1 < file->frame_count && time >= file->times[k + 1])
        k++;
    size_t next = k + 1 < file->frame_count ? k + 1 : k;
    float share =
        next > k ? (float)((time - file->times[k]) / (file->times[next] - file->times[k])) : 0;
    const float *before = file->frames + k * cells, *after = file->frames + next * cells;
    for (size_t cell = 0; time >= file->times[0] && cell < cells; cell++)
        sum[cell] += sign * (before[cell] + share * (after[cell] - before[cell]));
}

static Status sample(Arena *scratch, const UpliftFile *file, const MapGrid *grid, double from,
                     double to, RasterBlend blend) {
    RasterMap map = file->map;
    if (file->frames) {
        size_t cells = (size_t)map.size[0] * (size_t)map.size[1];
        float *change = NULL;
        TRY_ALLOCATE(scratch, change, cells);
        add_frame(file, to, 1, cells, change);
        add_frame(file, from, -1, cells, change);
        map.values = change;
    } else if (from >= 0 || to < 0)
        return OK;
    TRY_ALLOCATE(scratch, blend.share, map_grid_cells(grid));
    return raster_map_blend(&map, grid, blend);
}

Status uplift_file_sample(const UpliftFile *file, const MapGrid *grid, double from, double to,
                          float *rise) {
    Arena scratch = {0};
    memset(rise, 0, map_grid_cells(grid) * sizeof *rise);
    Status status = sample(&scratch, file, grid, from, to, (RasterBlend){.sum = rise});
    arena_release(&scratch);
    return status;
}
