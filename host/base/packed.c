#include "base/packed.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/input_limits.h"
#include "base/text.h"

enum { BLOCK_BYTES = 1 << 16, TAR_MARK_AT = 257 };

static bool starts_packed(const char *head, size_t size) {
    return size > 10 &&
           (memcmp(head, "PK\3\4", 4) == 0 || memcmp(head, "\x1f\x8b\x08", 3) == 0 ||
            memcmp(head, "\3757zXZ", 5) == 0 ||
            (memcmp(head, "BZh", 3) == 0 && memcmp(head + 4, "1AY&SY", 6) == 0) ||
            (size >= TAR_MARK_AT + 5 && memcmp(head + TAR_MARK_AT, "ustar", 5) == 0 && !head[99]));
}

bool packed_recognises(const char *path) {
    char head[TAR_MARK_AT + 5] = "";
    struct stat info;
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    size_t size = fread(head, 1, sizeof head, file);
    fclose(file);
    return starts_packed(head, size);
}

static const char *without_folders(const char *name) {
    const char *last = name;
    for (; *name; name++)
        last = *name == '/' || *name == '\\' ? name + 1 : last;
    return last;
}

// A file that is only compressed has the name of the whole, less its ending.
static const char *name_member(Arena *arena, struct archive *reader, struct archive_entry *entry,
                               const char *path) {
    const char *name = archive_entry_pathname(entry);
    if (archive_format(reader) != ARCHIVE_FORMAT_RAW)
        return arena_format(arena, "%s", name ? without_folders(name) : "unnamed");
    name = without_folders(path);
    bool has_ending =
        text_ends_with(name, ".gz") || text_ends_with(name, ".bz2") || text_ends_with(name, ".xz");
    return arena_text(arena, name, has_ending ? (size_t)(strrchr(name, '.') - name) : strlen(name));
}

static Status refuse_damage(struct archive *reader, const char *path) {
    const char *cause = archive_error_string(reader);
    return BAD_INPUT("%s cannot be unpacked: %s", path, cause ? cause : "it is damaged");
}

// The size that an archive states may be false, so the bytes are counted.
static Status measure(struct archive *reader, const char *path, size_t *size, size_t *total) {
    char block[BLOCK_BYTES];
    for (la_ssize_t got; (got = archive_read_data(reader, block, sizeof block)) != 0;) {
        if (got < 0)
            return refuse_damage(reader, path);
        *size += (size_t)got;
        if ((*total += (size_t)got) > MOST_UNPACKED_BYTES)
            return BAD_INPUT("%s unpacks to more than the limit of %s; unpack it yourself", path,
                             text_bytes(MOST_UNPACKED_BYTES).text);
    }
    return OK;
}

static Status fill(Arena *arena, struct archive *reader, const char *path, PackedMember *member) {
    TRY_ALLOCATE(arena, member->bytes, member->size + 1);
    la_ssize_t got = archive_read_data(reader, member->bytes, member->size);
    return got == (la_ssize_t)member->size ? OK : refuse_damage(reader, path);
}

// Lists the members; or, if they are listed already, fills them.
static Status pass_over(Arena *arena, struct archive *reader, const char *path,
                        PackedMembers *members) {
    bool fills = members->count > 0;
    size_t total = 0, kept = 0;
    for (size_t entries = 0; entries <= MOST_ARCHIVE_MEMBERS; entries++) {
        struct archive_entry *entry = NULL;
        int outcome = archive_read_next_header(reader, &entry);
        if (outcome == ARCHIVE_EOF || (fills && kept == members->count))
            return OK;
        if (outcome < ARCHIVE_WARN)
            return refuse_damage(reader, path);
        PackedMember member = {.name = name_member(arena, reader, entry, path)};
        TRY_MEMORY(member.name);
        // macOS adds a hidden file for each that it packs.
        bool counts = S_ISREG(archive_entry_mode(entry)) && *member.name &&
                      (*member.name != '.' || archive_format(reader) == ARCHIVE_FORMAT_RAW);
        if (fills && counts)
            TRY(fill(arena, reader, path, &members->items[kept++]));
        else
            TRY(measure(reader, path, &member.size, &total));
        if (!fills && counts)
            TRY_APPEND(arena, members->items, members->count, member);
    }
    return BAD_INPUT("%s holds more than the limit of %d files", path, MOST_ARCHIVE_MEMBERS);
}

static Status read_archive(Arena *arena, const char *path, PackedMembers *members) {
    struct archive *reader = archive_read_new();
    TRY_MEMORY(reader);
    archive_read_support_filter_gzip(reader);
    archive_read_support_filter_bzip2(reader);
    archive_read_support_filter_xz(reader);
    archive_read_support_format_zip(reader);
    archive_read_support_format_tar(reader);
    archive_read_support_format_raw(reader);
    Status status = OK;
    if (archive_read_open_filename(reader, path, BLOCK_BYTES) != ARCHIVE_OK)
        status = refuse_damage(reader, path);
    else if (archive_filter_count(reader) > 2)
        status = BAD_INPUT("%s is compressed more than once; unpack it yourself", path);
    else
        status = pass_over(arena, reader, path, members);
    archive_read_free(reader);
    return status;
}

Status packed_list(Arena *arena, const char *path, PackedMembers *members) {
    *members = (PackedMembers){0};
    TRY(read_archive(arena, path, members));
    return members->count > 0 ? OK : BAD_INPUT("%s holds no files", path);
}

Status packed_read(Arena *arena, const char *path, PackedMembers *members) {
    TRY(packed_list(arena, path, members));
    TRY(read_archive(arena, path, members));
    if (!members->items[members->count - 1].bytes)
        return BAD_INPUT("%s changed while it was read", path);
    // GDAL would open an archive within, whose size nothing has measured.
    size_t kept = 0;
    for (size_t k = 0; k < members->count; k++)
        if (!starts_packed(members->items[k].bytes, members->items[k].size))
            members->items[kept++] = members->items[k];
    if (kept == 0)
        return BAD_INPUT("%s holds only further archives; unpack it yourself", path);
    if (kept < members->count)
        warning("%s: the %zu archives or documents within it are left out", path,
                members->count - kept);
    members->count = kept;
    return OK;
}

// The German weather service packs a dozen "Metadaten" with each record.
static bool only_describes(const char *name) {
    static const char *const starts[] = {"metadat", "readme", "licen"};
    for (size_t k = 0; k < COUNT_OF(starts); k++)
        if (strncasecmp(name, starts[k], strlen(starts[k])) == 0)
            return true;
    return false;
}

static Status find_lone(const char *path, PackedMembers members, PackedMember *lone) {
    Suggestion names = {.typed = ""};
    size_t count = 0;
    for (size_t k = 0; k < members.count; k++) {
        if (strcmp(members.items[k].name, "[Content_Types].xml") == 0 ||
            strcmp(members.items[k].name, "mimetype") == 0)
            return BAD_INPUT("%s is a workbook or document, which is not read; save it as CSV",
                             path);
        suggestion_consider(&names, members.items[k].name);
        if (members.count == 1 || !only_describes(members.items[k].name))
            *lone = members.items[k], count++;
    }
    return count == 1 ? OK
                      : BAD_INPUT("%s holds several files; unpack it and name one of: %s", path,
                                  names.known);
}

Status packed_read_lone(Arena *arena, const char *path, PackedMember *member) {
    PackedMembers members;
    TRY(packed_read(arena, path, &members));
    return find_lone(path, members, member);
}

PackedName packed_inner_name(const char *path) {
    Arena arena = {0};
    PackedMembers members;
    PackedMember lone;
    PackedName name;
    bool has_lone = packed_recognises(path) && packed_list(&arena, path, &members) == OK &&
                    find_lone(path, members, &lone) == OK;
    snprintf(name.text, sizeof name.text, "%s", has_lone ? lone.name : without_folders(path));
    arena_release(&arena);
    return name;
}
