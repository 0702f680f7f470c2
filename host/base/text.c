#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/input_limits.h"

Status text_read_bytes(Arena *arena, const char *path, char **bytes, size_t *size) {
    struct stat info;
    if (stat(path, &info) != 0)
        return BAD_INPUT("cannot open %s: %s", path, strerror(errno));
    if (!S_ISREG(info.st_mode))
        return BAD_INPUT("cannot read %s: it is not a regular file", path);
    if (info.st_size > MOST_FILE_BYTES)
        return BAD_INPUT("%s has %s, but the limit is %s", path,
                         text_bytes((double)info.st_size).text, text_bytes(MOST_FILE_BYTES).text);
    *size = (size_t)info.st_size;
    TRY_ALLOCATE(arena, *bytes, *size + 1);
    FILE *file = fopen(path, "rb");
    if (!file)
        return BAD_INPUT("cannot open %s: %s", path, strerror(errno));
    bool whole = fread(*bytes, 1, *size, file) == *size;
    fclose(file);
    return whole ? OK : BAD_INPUT("cannot read all of %s", path);
}

static const char *guess_encoding(const unsigned char *bytes, size_t size) {
    if (size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return "UTF-8";
}

// `text` has room for three bytes for each one given.
static bool convert(const char *encoding, char *bytes, size_t size, char *text, size_t *length) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = 3 * size;
    char *end = text;
    bool converted = iconv(converter, &bytes, &size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(end - text);
    return converted;
}

static void normalise(char *text, size_t length) {
    const char *mark = "\xef\xbb\xbf";
    size_t kept = 0;
    for (size_t k = length >= 3 && memcmp(text, mark, 3) == 0 ? 3 : 0; k < length; k++) {
        if (text[k] != '\r')
            text[kept++] = text[k];
        else if (k + 1 == length || text[k + 1] != '\n')
            text[kept++] = '\n';
    }
    while (kept > 0 && text[kept - 1] == '\x1a') // DOS marks the end of a file so
        kept--;
    text[kept] = '\0';
}

// Rare in western languages, and usual in other code pages.
static bool has_run_beyond_ascii(const char *bytes, size_t size) {
    for (size_t k = 1; k < size; k++)
        if (bytes[k - 1] & bytes[k] & 0x80)
            return true;
    return false;
}

static Status decode_file(Arena *arena, Arena *scratch, const char *path, char **text) {
    char *bytes = NULL;
    size_t size = 0;
    size_t length = 0;
    TRY(text_read_bytes(scratch, path, &bytes, &size));
    TRY_ALLOCATE(arena, *text, 3 * size + 1);
    bool is_unicode =
        convert(guess_encoding((unsigned char *)bytes, size), bytes, size, *text, &length);
    if (!(is_unicode || convert("CP1252", bytes, size, *text, &length)) ||
        memchr(*text, '\0', length))
        return BAD_INPUT("%s is not text in UTF-8, UTF-16 or Windows-1252", path);
    if (!is_unicode && has_run_beyond_ascii(bytes, size))
        warning("%s is not UTF-8, so it is read as Windows-1252; if names come out wrong, save it "
                "as UTF-8",
                path);
    normalise(*text, length);
    return OK;
}

Status text_read_file(Arena *arena, const char *path, char **text) {
    Arena scratch = {0};
    Status status = decode_file(arena, &scratch, path, text);
    arena_release(&scratch);
    return status;
}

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
    const char *rest = text_scan_number(text, number);
    return rest && !*rest;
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
