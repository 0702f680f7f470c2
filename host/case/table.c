// Finds a table's columns and reads its cells as numbers.
#include "case/table.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/units.h"

bool table_names_match(const char *a, const char *b) {
    if ((*a == '-') != (*b == '-') && isdigit((unsigned char)a[*a == '-']))
        return false; // a minus sign, as in a probe called -5m
    for (;; a++, b++) {
        a += strspn(a, " _-");
        b += strspn(b, " _-");
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return false;
        if (!*a)
            return true;
    }
}

static bool ends_in_word(const char *name, const char *word) {
    size_t length = strlen(name), own = strlen(word);
    if (own > length || strcasecmp(name + length - own, word) != 0)
        return false;
    const char *start = name + length - own;
    return start == name || strchr("_/ ", start[-1]) ||
           (own > 1 && islower((unsigned char)start[-1]) && isupper((unsigned char)*start));
}

// The unit that ends a name such as level_cm, LevelCm or "time/min", or NULL. Only these few count,
// since many words are units too: eta_in is not in inches.
static const char *unit_in_name(const char *name) {
    static const char *const units[] = {"m/s",  "km/h",  "m",   "mm",   "cm",   "km",      "ft",
                                        "feet", "s",     "ms",  "min",  "mins", "minutes", "hr",
                                        "hrs",  "hours", "deg", "degC", "degF"};
    for (size_t k = 0; k < COUNT_OF(units); k++)
        if (ends_in_word(name, units[k]))
            return units[k];
    return NULL;
}

const char *table_unit(const Table *table, size_t column) {
    const TableColumn *heading = &table->columns[column];
    return heading->unit ? heading->unit : unit_in_name(heading->name);
}

const char *table_unit_like(const Table *table, size_t column, const char *wanted) {
    static const char *const words[] = {"cm/s",  "mm/s",   "ft/s", "l/s",  "m3/h",   "cfs", "knot",
                                        "knots", "kn",     "kt",   "kts",  "mph",    "kph", "kmh",
                                        "inch",  "inches", "hPa",  "kPa",  "mbar",   "bar", "torr",
                                        "psi",   "hour",   "day",  "days", "minute", "us"};
    static const char *const names[][2] = {
        {"time h", "hour"}, {"t h", "hour"},           {"time d", "day"},        {"temp c", "degC"},
        {"temp f", "degF"}, {"temperature c", "degC"}, {"temperature f", "degF"}};
    const TableColumn *heading = &table->columns[column];
    const char *unit = table_unit(table, column);
    for (size_t k = 0; !heading->unit && k < COUNT_OF(words); k++)
        if (ends_in_word(heading->name, words[k]))
            unit = words[k];
    for (size_t k = 0; !unit && strpbrk(heading->name, "_ ") && k < COUNT_OF(names); k++)
        if (table_names_match(heading->name, names[k][0]))
            unit = names[k][1];
    return unit && units_conversion(unit, wanted, &(Conversion){0}) == OK ? unit : NULL;
}

// Such as height_ft for height. But level_min is not the level.
static bool matches_before_unit(const TableColumn *column, const char *name) {
    const char *unit = column->unit ? NULL : unit_in_name(column->name);
    if (!unit || strcmp(unit, "min") == 0 || strlen(unit) == strlen(column->name))
        return false;
    char stem[128];
    size_t length = strlen(column->name) - strlen(unit);
    snprintf(stem, sizeof stem, "%.*s", (int)length - (column->name[length - 1] == '/'),
             column->name);
    return table_names_match(stem, name);
}

bool table_find(const Table *table, const char *const *names, size_t *column) {
    for (const char *const *name = names; *name; name++)
        for (size_t k = 0; k < table->column_count; k++)
            if (table->columns[k].given && table_names_match(table->columns[k].name, *name))
                return *column = k, true;
    for (int with_unit = 0; with_unit < 2; with_unit++)
        for (const char *const *name = names; *name; name++)
            for (size_t k = 0; k < table->column_count; k++)
                if (with_unit ? matches_before_unit(&table->columns[k], *name)
                              : table_names_match(table->columns[k].name, *name))
                    return *column = k, true;
    return false;
}

ColumnLabel table_label(const Table *table, size_t column) {
    ColumnLabel label;
    const char *heading = table->columns[column].heading;
    if (heading && *heading)
        snprintf(label.text, sizeof label.text, "\"%.60s\"", heading);
    else
        snprintf(label.text, sizeof label.text, "column %zu", column + 1);
    return label;
}

void table_use(const Table *table, size_t column, const char *as) {
    table->columns[column].use.is_taken = true;
    table->columns[column].use.as = as;
}

void table_use_value(const Table *table, size_t column, const char *unit, double value) {
    struct ColumnUse *use = &table->columns[column].use;
    use->is_taken = true;
    if (isnan(value))
        return;
    if (use->count++ == 0) {
        use->low = use->high = value;
        snprintf(use->unit, sizeof use->unit, "%s", unit ? unit : "");
    }
    use->low = fmin(use->low, value), use->high = fmax(use->high, value);
}

bool table_take(const Table *table, const char *const *names, size_t *column) {
    bool found = table_find(table, names, column);
    if (found)
        table_use(table, *column, *names);
    return found;
}

Status table_require(const Table *table, const char *name, size_t *column) {
    double number = 0;
    if (table_find(table, ALIASES(name), column))
        return OK;
    for (size_t k = 0; *name && k < table->column_count; k++)
        if (table_names_match(table->columns[k].heading, name))
            return *column = k, OK;
    if (text_to_number(name, &number) && number == floor(number) && number >= 1 &&
        number <= (double)table->column_count)
        return *column = (size_t)number - 1, OK;
    if (!*table->columns[table->column_count - 1].heading)
        return BAD_INPUT(
            "%s: there is no column \"%s\": the file has no header, so give a number from 1 to %zu",
            table->path, name, table->column_count);
    Suggestion suggestion = {.typed = name};
    for (size_t k = 0; k < table->column_count; k++)
        if (*table->columns[k].heading)
            suggestion_consider(&suggestion, table->columns[k].heading);
    return BAD_INPUT("%s: there is no column \"%s\" %s", table->path, name,
                     suggestion_advice(&suggestion));
}

// Loggers write headers such as "TIME (S)". Leaves the message as it is if that is not the trouble.
static bool converts_in_lower_case(const char *given, const char *wanted, Conversion *conversion) {
    char lower[32] = "", message[512];
    for (size_t k = 0; given[k]; k++) {
        if (k + 1 == sizeof lower || islower((unsigned char)given[k]))
            return false;
        lower[k] = (char)tolower((unsigned char)given[k]);
    }
    snprintf(message, sizeof message, "%s", spindrift_message());
    bool converts = units_conversion(lower, wanted, conversion) == OK;
    set_message("%s", message);
    return converts;
}

const char *unit_as_temperature(const char *unit) {
    return table_names_match(unit, "C") || table_names_match(unit, "deg C")   ? "degC"
           : table_names_match(unit, "F") || table_names_match(unit, "deg F") ? "degF"
                                                                              : unit;
}

static Status header_conversion(const Table *table, size_t column, const char *unit,
                                Conversion *conversion) {
    const TableColumn *heading = &table->columns[column];
    *conversion = (Conversion){1, 0};
    const char *given = heading->unit && unit && strcmp(unit, "K") == 0
                            ? unit_as_temperature(heading->unit)
                            : heading->unit;
    if (unit && given && units_conversion(given, unit, conversion) != OK &&
        !converts_in_lower_case(given, unit, conversion))
        return BAD_INPUT("%s: column \"%s\": %s", table->path, heading->name, spindrift_message());
    const char *implied = unit && !heading->unit ? table_unit_like(table, column, unit) : NULL;
    return implied ? units_conversion(implied, unit, conversion) : OK;
}

// Takes the marks out of 1,234.5, 1.234,5, 1,234,567, 1 234 and 1'234, which can each be only one
// number. False, with nothing changed, for any other text.
static bool remove_thousands_marks(char *text) {
    static const char digits[] = "0123456789";
    char *start = text + (*text == '-' || *text == '+'), *end = start + strspn(start, digits);
    char mark = *end;
    if (end == start || end > start + 3 || *start == '0' || !mark || !strchr(",. '", mark))
        return false;
    size_t groups = 0;
    for (; *end == mark && strspn(end + 1, digits) == 3; end += 4)
        groups++;
    bool has_fraction = *end != mark && (*end == '.' || *end == ',');
    const char *rest = has_fraction ? end + 1 + strspn(end + 1, digits) : end;
    if (*rest || groups < (has_fraction || !strchr(",.", mark) ? 1u : 2u))
        return false;
    char *to = start;
    for (const char *from = start; from <= rest; from++)
        if (*from != mark)
            *to++ = *from;
    return true;
}

// Why a cell could be either of two numbers, or NULL. Semicolons go with decimal commas.
static const char *find_doubt(const Table *table, const char *cell) {
    if (strchr(cell, ',') && table->delimiter == ',')
        return "the file also uses \",\" between columns";
    if (strchr(cell, ',') && strchr(cell, '.'))
        return "it has both \",\" and \".\"";
    bool could_group = false;
    char mark = cell_decimal_mark(cell, &could_group);
    if (mark == ',' && could_group && !table->has_decimal_comma &&
        (table->has_decimal_point || table->delimiter != ';'))
        return "the \",\" could mark decimals or thousands";
    if (mark == '.' && could_group && table->has_decimal_comma && !table->has_decimal_point)
        return "other cells have decimal commas, so the \".\" could mark thousands";
    return NULL;
}

static Status convert_cell(const Table *table, size_t row, size_t column, const char *unit,
                           Conversion conversion, double *value) {
    const char *cell = table_cell(table, row, column);
    const char *name = *table->columns[column].name ? table->columns[column].name : "value";
    char text[128];
    if (snprintf(text, sizeof text, "%s", cell) >= (int)sizeof text)
        return BAD_INPUT("%s:%zu: %s \"%.20s...\" is too long to be a number", table->path,
                         table->lines[row], name, cell);
    const char *doubt = remove_thousands_marks(text) ? NULL : find_doubt(table, cell);
    if (doubt)
        return BAD_INPUT("%s:%zu: %s \"%s\" is ambiguous: %s", table->path, table->lines[row], name,
                         cell, doubt);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    if (text_to_number(text, value))
        *value = conversion.scale * *value + conversion.offset;
    else if (cell_is_missing(text))
        *value = NAN;
    else if (units_parse(text, unit, value) != OK)
        return BAD_INPUT("%s:%zu: %s: %s", table->path, table->lines[row], name,
                         spindrift_message());
    table_use_value(table, column, unit, *value);
    return isinf(*value)
               ? BAD_INPUT("%s:%zu: %s %s is too large", table->path, table->lines[row], name, cell)
               : OK;
}

Status table_number(const Table *table, size_t row, size_t column, const char *unit,
                    double *value) {
    Conversion conversion;
    TRY(header_conversion(table, column, unit, &conversion));
    return convert_cell(table, row, column, unit, conversion, value);
}

Status table_numbers(Arena *arena, const Table *table, size_t column, const char *unit,
                     double **values) {
    Conversion conversion;
    TRY(header_conversion(table, column, unit, &conversion));
    TRY_ALLOCATE(arena, *values, table->row_count);
    for (size_t row = 0; row < table->row_count; row++)
        TRY(convert_cell(table, row, column, unit, conversion, &(*values)[row]));
    return OK;
}
