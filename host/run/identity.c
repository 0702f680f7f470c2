#include "run/identity.h"

#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

// The keys that may differ when a run is resumed.
static bool is_free_to_change(const Node *parent, const char *key) {
    if (!parent->key)
        return strcmp(key, "checkpoint") == 0 || strcmp(key, "title") == 0;
    return strcmp(parent->key, "time") == 0 &&
           (strcmp(key, "duration") == 0 || strcmp(key, "steps") == 0);
}

static uint32_t mix(uint32_t hash, const char *text) {
    return text ? (uint32_t)crc32_z(hash, (const Bytef *)text, strlen(text) + 1) : hash;
}

// Does not depend on comments, layout or the order of keys.
static uint32_t fingerprint(const Node *node) {
    uint32_t members = node->former ? mix(0, node->former->text) : 0;
    for (size_t k = 0; k < node->count; k++) {
        const Node *child = &node->children[k];
        if (node->kind == NODE_LIST)
            members = mix(members + fingerprint(child), "-");
        else if (!is_free_to_change(node, child->key))
            members += fingerprint(child);
    }
    return mix(mix(members, node->key), node->text);
}

// Of at most the first `most` bytes. A folder or a pipe has the mark of an empty file.
static struct FileMark mark_file(const char *path, uint64_t most) {
    struct FileMark mark = {0, 0};
    struct stat found;
    FILE *stream = stat(path, &found) == 0 && S_ISREG(found.st_mode) ? fopen(path, "rb") : NULL;
    if (!stream)
        return mark;
    Bytef block[1 << 16];
    for (size_t got = sizeof block; got == sizeof block; mark.size += got) {
        got = fread(block, 1, most - mark.size < sizeof block ? most - mark.size : sizeof block,
                    stream);
        mark.checksum = crc32_z(mark.checksum, block, got);
    }
    fclose(stream);
    return mark;
}

static Status add_file(void *context, const char *path) {
    Identity *identity = context;
    const off_t large = 64 << 20;
    struct stat found = {0};
    InputFile file = {.is_marked = stat(path, &found) != 0 || found.st_size < large};
    TRY(file_pin(identity->arena, path, &file.name));
    file.mark = file.is_marked ? mark_file(path, UINT64_MAX)
                               : (struct FileMark){(uint64_t)found.st_size, 0};
    file.modified = found.st_mtim;
    TRY_APPEND(identity->arena, identity->files, identity->file_count, file);
    return OK;
}

// One that has been rewritten since the run read it gets a checksum that no file has.
static void mark_late(InputFile *file) {
    struct stat found;
    bool is_rewritten = stat(file->name.path, &found) != 0 ||
                        (uint64_t)found.st_size < file->mark.size ||
                        ((uint64_t)found.st_size == file->mark.size &&
                         memcmp(&found.st_mtim, &file->modified, sizeof found.st_mtim) != 0);
    file->mark.checksum =
        is_rewritten ? UINT64_MAX : mark_file(file->name.path, file->mark.size).checksum;
    file->is_marked = true;
}

Status identity_take(Arena *arena, const Node *root, const Setting *table, const void *values,
                     Identity *identity) {
    *identity = (Identity){.arena = arena, .of_settings = fingerprint(root)};
    return settings_each_path(table, values, add_file, identity);
}

static Status compare_file(const InputFile *file, struct FileMark stored, const char *checkpoint) {
    bool has_grown = stored.size < file->mark.size;
    struct FileMark now = has_grown ? mark_file(file->name.path, stored.size) : file->mark;
    if (now.size != stored.size || now.checksum != stored.checksum)
        return BAD_INPUT("%s: this checkpoint is from a different case: %s has changed since",
                         checkpoint, file->name.given);
    if (has_grown)
        warning("%s has been added to since the checkpoint; that counts only from now on",
                file->name.given);
    return OK;
}

Status identity_checkpoint(const Identity *identity, Checkpoint *checkpoint) {
    static const StoredMember members[] = {{STORED("size", struct FileMark, size)},
                                           {STORED("checksum", struct FileMark, checksum)}};
    uint32_t of_settings = identity->of_settings;
    CHECKPOINT_NUMBER(checkpoint, "case/settings", of_settings);
    if (of_settings != identity->of_settings)
        return BAD_INPUT("%s: this checkpoint is from a different case; only the duration, title "
                         "and checkpoint may change",
                         checkpoint->name.given);
    for (size_t k = 0; k < identity->file_count; k++) {
        if (!identity->files[k].is_marked)
            mark_late(&identity->files[k]);
        struct FileMark stored = identity->files[k].mark;
        checkpoint_host(checkpoint, checkpoint_name("case/files/%zu", k).text,
                        STRUCT_LAYOUT(struct FileMark, members), &stored, 1);
        TRY(checkpoint->status);
        TRY(compare_file(&identity->files[k], stored, checkpoint->name.given));
    }
    return checkpoint->status;
}
