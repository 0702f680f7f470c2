#include "base/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>

#include "base/foreign_formats.h"
#include "base/input_limits.h"
#include "base/packed.h"
#include "base/taken.h"
#include "base/text.h"

static Status read_stored(Arena *arena, const char *path, char **bytes, size_t *size) {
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

Status text_read_bytes(Arena *arena, const char *path, char **bytes, size_t *size) {
    if (packed_recognises(path)) {
        PackedMember member;
        TRY(packed_read_lone(arena, path, &member));
        *bytes = member.bytes, *size = member.size;
    } else {
        TRY(read_stored(arena, path, bytes, size));
    }
    return foreign_format_refuse(path, *bytes, *size);
}

static const char *guess_unicode(const unsigned char *bytes, size_t size) {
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

// Western languages seldom have two bytes beyond ASCII together, and never four.
static size_t longest_run_beyond_ascii(const char *bytes, size_t size) {
    size_t longest = 0;
    for (size_t k = 0, run = 0; k < size; k++) {
        run = bytes[k] & 0x80 ? run + 1 : 0;
        longest = run > longest ? run : longest;
    }
    return longest;
}

// Kana and the usual kanji start with a byte below 0xa0, which no usual Chinese character has.
static bool seems_japanese(const unsigned char *bytes, size_t size) {
    size_t high = 0, low = 0;
    for (size_t k = 0; k < size; k++)
        high += bytes[k] >= 0xa0, low += bytes[k] >= 0x80 && bytes[k] < 0xa0;
    return 4 * low > high;
}

// The code page that the bytes are likeliest to be in, among those that they fit; or NULL.
static const char *convert_code_page(char *bytes, size_t size, char *text, size_t *length) {
    const char *eastern = seems_japanese((unsigned char *)bytes, size) ? "Windows-31J" : "GBK";
    bool has_wide_bracket = memmem(bytes, size, "\xa3\xa8", 2) != NULL;
    bool is_western = longest_run_beyond_ascii(bytes, size) < 4 && !has_wide_bracket;
    const char *pages[] = {is_western ? "Windows-1252" : eastern,
                           is_western ? eastern : "Windows-1252"};
    for (size_t k = 0; k < COUNT_OF(pages); k++)
        if (convert(pages[k], bytes, size, text, length))
            return strcmp(pages[k], "Windows-31J") == 0 ? "Shift-JIS" : pages[k];
    return NULL;
}

static Status require_known(const char *path, const char *encoding) {
    iconv_t converter = strchr(encoding, '/') ? NULL : iconv_open("UTF-8", encoding);
    if (!converter || (intptr_t)converter == -1)
        return BAD_INPUT("%s: there is no encoding \"%s\"; \"iconv -l\" lists them", path,
                         encoding);
    iconv_close(converter);
    return OK;
}

Status text_decode(Arena *arena, const char *path, const char *encoding, char *bytes, size_t size,
                   char **text) {
    size_t length = 0;
    TRY_ALLOCATE(arena, *text, 3 * size + 1);
    if (encoding)
        TRY(require_known(path, encoding));
    bool fits = convert(encoding ? encoding : guess_unicode((unsigned char *)bytes, size), bytes,
                        size, *text, &length);
    const char *page = fits || encoding ? NULL : convert_code_page(bytes, size, *text, &length);
    if (!(fits || page) || memchr(*text, '\0', length))
        return BAD_INPUT("%s is not text in %s; save it as UTF-8, or give its \"encoding\"", path,
                         encoding ? encoding : "UTF-8, UTF-16, Windows-1252, GBK or Shift-JIS");
    if (page)
        taken_note(path, "text in %s", page);
    if (page && (longest_run_beyond_ascii(bytes, size) > 1 || strcmp(page, "Windows-1252") != 0))
        warning("%s is not UTF-8, so it is read as %s; if names come out wrong, save it as UTF-8 "
                "or give its \"encoding\"",
                path, page);
    normalise(*text, length);
    return OK;
}

Status text_read_encoded(Arena *arena, const char *path, const char *encoding, char **text) {
    Arena scratch = {0};
    char *bytes = NULL;
    size_t size = 0;
    Status status = text_read_bytes(&scratch, path, &bytes, &size);
    if (status == OK)
        status = text_decode(arena, path, encoding, bytes, size, text);
    arena_release(&scratch);
    return status;
}

Status text_read_file(Arena *arena, const char *path, char **text) {
    return text_read_encoded(arena, path, NULL, text);
}
