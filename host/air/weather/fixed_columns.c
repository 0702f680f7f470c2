#include "air/weather/fixed_columns.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

double fixed_number(const char *line, size_t first, size_t last) {
    char field[32];
    double number = NAN;
    if (strnlen(line, first) < first)
        return NAN;
    snprintf(field, sizeof field, "%.*s", (int)(last - first + 1), line + first - 1);
    return text_to_number(text_trim(field), &number) ? number : NAN;
}
