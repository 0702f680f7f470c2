// Faults in segments, each a header of comments and then a row for each subfault: the .fsp of
// SRCMOD and USGS, and the .param of USGS and UCSB.
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "geo/map_grid.h"
#include "water/earthquake/fault_file.h"

enum { MOST_COLUMNS = 24, IGNORED = -1, CORNERS = 4 };
static const double not_known = 999; // SRCMOD's mark

static const struct {
    const char *name;
    int quantity;
    double scale;
} headings[] = {
    {"lon", FAULT_X, 1},
    {"lat", FAULT_Y, 1},
    {"z", FAULT_DEPTH, 1e3},
    {"depth", FAULT_DEPTH, 1e3},
    {"slip", FAULT_SLIP, NAN},
    {"rake", FAULT_RAKE, 1},
    {"strike", FAULT_STRIKE, 1},
    {"dip", FAULT_DIP, 1},
    {"trup", FAULT_START, 1},
    {"t_rup", FAULT_START, 1},
    {"rupture_initial_time", FAULT_START, 1},
    {"rise", FAULT_RISE, 1},
    {"t_ris", FAULT_RISE, 1},
    {"rise_time_starting", FAULT_RISE, 1},
    {"t_fal", FAULT_FALL, 1},
    {"rise_time_ending", FAULT_FALL, 1},
    {"mo", FAULT_MOMENT, 1e-7},        // dyne cm
    {"rigidity", FAULT_RIGIDITY, 0.1}, // dyne/cm2
};

typedef struct {
    Arena *arena;
    Fault *fault;
    bool is_fsp;
    size_t line;
    double slip_scale;
    double common[FAULT_QUANTITIES]; // from the header, for rows that lack them
    int column_count, quantities[MOST_COLUMNS];
    double scales[MOST_COLUMNS];
    bool in_boundary;
    double corners[CORNERS][3]; // of a .param segment: longitude, latitude and depth
    int corner_count;
    size_t first, segments;             // this segment's first subfault, and how many have ended
    double promised, promised_segments; // NaN if the header does not say
} Reader;

// The number in "KEY = number", or in "KEY(remark)= number"; NaN if there is none.
static double keyed(const char *line, const char *key) {
    for (const char *at = line; (at = strcasestr(at, key)); at++) {
        const char *rest = at + strlen(key);
        double value = NAN;
        if (*rest == '(') {
            rest += 1 + strcspn(rest + 1, "()");
            rest += *rest == ')';
        }
        rest += strspn(rest, " \t");
        if ((at == line || !isalnum((unsigned char)at[-1])) && *rest == '=' &&
            text_scan_number(rest + 1 + strspn(rest + 1, " \t"), &value))
            return value;
    }
    return NAN;
}

static void take_keyed(const char *line, const char *key, double scale, double *value) {
    double given = keyed(line, key);
    if (!isnan(given))
        *value = given * scale;
}

// A .param file's rows may give any one point within each subfault, and differ in which. Its
// boundary is symmetric about the segment's middle, so the rows are moved to share that middle.
static void centre_on_boundary(Reader *reader) {
    Subfault *parts = reader->fault->parts + reader->first;
    size_t count = reader->fault->count - reader->first;
    double shift[3] = {0, 0, 0};
    for (int k = 0; k < CORNERS; k++) {
        shift[0] += longitude_near(reader->corners[k][0], parts->x) / CORNERS;
        shift[1] += reader->corners[k][1] / CORNERS;
        shift[2] += reader->corners[k][2] / CORNERS;
    }
    for (size_t k = 0; k < count; k++) {
        shift[0] -= longitude_near(parts[k].x, parts->x) / (double)count;
        shift[1] -= parts[k].y / (double)count;
        shift[2] -= parts[k].depth / (double)count;
    }
    double metres = EARTH_RADIUS * RADIANS_PER_DEGREE;
    double east = shift[0] * cos(parts->y * RADIANS_PER_DEGREE);
    if (!(hypot(metres * hypot(east, shift[1]), shift[2]) < hypot(parts->length, parts->width))) {
        warning("%s:%zu: this segment's subfaults do not fill its boundary, so their places are "
                "taken as their centres",
                reader->fault->path, parts->line);
        return;
    }
    for (size_t k = 0; k < count; k++)
        parts[k].x += shift[0], parts[k].y += shift[1], parts[k].depth += shift[2];
}

static Status end_segment(Reader *reader) {
    size_t count = reader->fault->count - reader->first;
    if (count == 0)
        return OK;
    if (!isnan(reader->promised) && (double)count != reader->promised)
        return BAD_INPUT("%s:%zu: the header gives %g subfaults for this segment, but it has %zu",
                         reader->fault->path, reader->fault->parts[reader->first].line,
                         reader->promised, count);
    if (reader->corner_count == CORNERS)
        centre_on_boundary(reader);
    reader->first = reader->fault->count, reader->segments++;
    reader->promised = NAN, reader->corner_count = 0;
    return OK;
}

static void read_heading(Reader *reader, char *line) {
    reader->column_count = 0;
    for (char *word; reader->column_count < MOST_COLUMNS && (word = strsep(&line, " \t"));) {
        if (!*word)
            continue;
        int column = reader->column_count++;
        bool in_metres = reader->is_fsp ? !strstr(word, "(cm)") : strstr(word, "(m)") != NULL;
        word[strcspn(word, ".(")] = '\0';
        reader->quantities[column] = IGNORED;
        for (size_t k = 0; k < COUNT_OF(headings); k++)
            if (strcasecmp(word, headings[k].name) == 0)
                reader->quantities[column] = headings[k].quantity,
                reader->scales[column] = headings[k].scale;
        if (reader->quantities[column] == FAULT_SLIP)
            reader->scales[column] = !isnan(reader->slip_scale) ? reader->slip_scale
                                     : in_metres                ? 1
                                                                : 0.01;
    }
}

static void read_fsp_header(Reader *reader, const char *line) {
    Fault *fault = reader->fault;
    take_keyed(line, "STRK", 1, &reader->common[FAULT_STRIKE]);
    take_keyed(line, "STRIKE", 1, &reader->common[FAULT_STRIKE]);
    take_keyed(line, "DIP", 1, &reader->common[FAULT_DIP]);
    take_keyed(line, "RAKE", 1, &reader->common[FAULT_RAKE]);
    take_keyed(line, "Dz", 1e3, &reader->common[FAULT_WIDTH]);
    take_keyed(line, "Nsbfs", 1, &reader->promised);
    take_keyed(line, "Nsg", 1, &reader->promised_segments);
    if (keyed(line, "Mw") < 10)
        fault->moment = seismic_moment(keyed(line, "Mw"));
    if (keyed(line, "Mo") > not_known)
        fault->moment = keyed(line, "Mo");
    if (strcasestr(line, "coordinates are given for"))
        fault->reference = strcasestr(line, "top") ? FAULT_TOP_CENTRE : FAULT_CENTRE;
}

static Status read_comment(Reader *reader, char *line) {
    line += strspn(line, "%# \t");
    bool is_heading = !strchr(line, ':') && strcasestr(line, "lon") && strcasestr(line, "lat") &&
                      strncasecmp(line, "l", 1) == 0 && isnan(keyed(line, "lat"));
    if (!isnan(keyed(line, "Fault_segment")) || strncmp(line, "SEGMENT", 7) == 0)
        TRY(end_segment(reader));
    take_keyed(line, "Dx", 1e3, &reader->common[FAULT_LENGTH]);
    if (is_heading) {
        reader->in_boundary = !strcasestr(line, "slip");
        read_heading(reader, line);
    } else if (reader->is_fsp)
        read_fsp_header(reader, line);
    else {
        take_keyed(line, "Dy", 1e3, &reader->common[FAULT_WIDTH]);
        take_keyed(line, "nx", keyed(line, "ny"), &reader->promised);
        take_keyed(line, "fault_segments", 1, &reader->promised_segments);
    }
    return OK;
}

static Status read_row(Reader *reader, char *line) {
    const char *path = reader->fault->path;
    double values[FAULT_QUANTITIES];
    memcpy(values, reader->common, sizeof values);
    if (reader->column_count == 0)
        return BAD_INPUT("%s:%zu: this row comes before the line that names the columns", path,
                         reader->line);
    for (int column = 0; column < reader->column_count; column++) {
        line = line ? line + strspn(line, " \t") : NULL;
        const char *word = strsep(&line, " \t");
        int quantity = reader->quantities[column];
        double value = NAN;
        if (!word || !*word)
            return BAD_INPUT("%s:%zu: this row has %d numbers, but its heading names %d", path,
                             reader->line, column, reader->column_count);
        if (quantity == IGNORED)
            continue;
        if (!text_to_number(word, &value))
            return BAD_INPUT("%s:%zu: \"%.40s\" is not a number", path, reader->line, word);
        if (!(reader->is_fsp && quantity != FAULT_SLIP && fabs(value) == not_known))
            values[quantity] = value * reader->scales[column];
    }
    if (!reader->in_boundary)
        return fault_add(reader->arena, values, reader->line, reader->fault);
    if (reader->corner_count < CORNERS)
        memcpy(reader->corners[reader->corner_count++],
               (double[]){values[FAULT_X], values[FAULT_Y], values[FAULT_DEPTH]},
               sizeof *reader->corners);
    return OK;
}

Status fault_read_segments(Arena *arena, char *text, bool is_fsp, double slip_scale, Fault *fault) {
    Reader reader = {.arena = arena,
                     .fault = fault,
                     .is_fsp = is_fsp,
                     .slip_scale = slip_scale,
                     .promised = NAN,
                     .promised_segments = NAN};
    for (int k = 0; k < FAULT_QUANTITIES; k++)
        reader.common[k] = NAN;
    fault->in_degrees = true;
    fault->reference = is_fsp ? -1 : FAULT_CENTRE;
    for (char *line; reader.line++, (line = strsep(&text, "\n"));) {
        line = text_trim(line);
        if (*line == '%' || *line == '#')
            TRY(read_comment(&reader, line));
        else if (*line)
            TRY(read_row(&reader, line));
    }
    TRY(end_segment(&reader));
    if ((double)reader.segments < reader.promised_segments && reader.promised_segments != not_known)
        return BAD_INPUT("%s: the header gives %g segments, but the file ends after %zu",
                         fault->path, reader.promised_segments, reader.segments);
    return OK;
}
