#include "base/text.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *text_scan_number(const char *text, double *number) {
    // strtod also takes spaces, "inf", "nan" and hexadecimal.
    size_t decimal_length = strspn(text, "+-.0123456789eE");
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return NULL;
    char *end = NULL;
    *number = strtod_l(text, &end, plain);
    freelocale(plain);
    return end > text && end <= text + decimal_length && isfinite(*number) ? end : NULL;
}

bool text_to_number(const char *text, double *number) {
    double value = 0;
    const char *rest = text_scan_number(text, &value);
    if (!rest || *rest)
        return false;
    *number = value;
    return true;
}

void text_plain_signs(char *text) {
    static const struct {
        const char *typeset;
        char plain;
        bool only_as_sign;
    } marks[] = {{"\u2212", '-', false}, {"\u2013", '-', true},  {"\u00a0", ' ', false},
                 {"\u2009", ' ', false}, {"\u202f", ' ', false}, {"\ufeff", ' ', false},
                 {"\u200b", ' ', false}};
    char *to = text;
    for (const char *from = text; *from; to++) {
        size_t length = 1;
        char plain = *from;
        for (size_t k = 0; (unsigned char)plain > 127 && k < COUNT_OF(marks); k++) {
            size_t size = strlen(marks[k].typeset);
            if (strncmp(from, marks[k].typeset, size) == 0 &&
                (!marks[k].only_as_sign || (isdigit((unsigned char)from[size]) &&
                                            (to == text || strchr(" \t\n,;\"", to[-1])))))
                plain = marks[k].plain, length = size;
        }
        *to = plain;
        from += length;
    }
    *to = '\0';
}

char *text_trim(char *text) {
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        text[--length] = '\0';
    return text;
}

bool text_ends_with(const char *text, const char *ending) {
    size_t length = strlen(text);
    return length >= strlen(ending) && strcasecmp(text + length - strlen(ending), ending) == 0;
}

// Levenshtein's distance over the first LONGEST characters, in any letter case.
static size_t count_edits(const char *a, const char *b) {
    enum { LONGEST = 63 };
    size_t length = strnlen(b, LONGEST);
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; i < LONGEST && a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced =
                diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j - 1]));
            size_t shifted = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = replaced < shifted ? replaced : shifted;
        }
    }
    return row[length];
}

bool text_mentions(const char *text, const char *const *words) {
    for (; *words; words++)
        if (strcasestr(text, *words))
            return true;
    return false;
}

void suggestion_consider(Suggestion *suggestion, const char *known) {
    size_t used = strlen(suggestion->known);
    snprintf(suggestion->known + used, sizeof suggestion->known - used, "%s%s", used ? ", " : "",
             known);
    size_t edits = count_edits(suggestion->typed, known);
    if (!suggestion->nearest || edits < suggestion->edits) {
        suggestion->nearest = known;
        suggestion->edits = edits;
    }
}

const char *suggestion_advice(Suggestion *suggestion) {
    if (!suggestion->nearest)
        return "(none is known here)";
    bool close = suggestion->edits <= 1 + strlen(suggestion->typed) / 4;
    snprintf(suggestion->advice, sizeof suggestion->advice, "(did you mean \"%.48s\"?%s%s)",
             suggestion->nearest, close ? "" : " Known: ", close ? "" : suggestion->known);
    return suggestion->advice;
}

ShortText text_bytes(double bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1000;
    ShortText result;
    snprintf(result.text, sizeof result.text, "%.3g %s", bytes, units[unit]);
    return result;
}

void text_print_json(const char *text, FILE *stream) {
    fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        fprintf(stream, *c < ' ' ? "\\u%04x" : *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    fputc('"', stream);
}
