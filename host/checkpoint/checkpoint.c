// Arrays in memory to pieces, and back.
#include "checkpoint/checkpoint.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "checkpoint/file.h"

static uint64_t least(uint64_t a, uint64_t b) { return a < b ? a : b; }

CheckpointName checkpoint_name(const char *format, ...) {
    CheckpointName name = {0};
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(name.text, sizeof name.text, format, arguments);
    va_end(arguments);
    return length < (int)sizeof name.text ? name : (CheckpointName){0};
}

bool checkpoint_has(const Checkpoint *checkpoint, const char *name) {
    return !checkpoint->loading || directory_find(&checkpoint->directory, name);
}

static void copy_values(char *to, size_t to_stride, const char *from, size_t from_stride,
                        size_t size, size_t count) {
    if (to_stride == size && from_stride == size)
        memcpy(to, from, count * size);
    else if (size == sizeof(uint32_t)) // a size that is known makes memcpy one move
        for (size_t k = 0; k < count; k++)
            memcpy(to + k * to_stride, from + k * from_stride, sizeof(uint32_t));
    else
        for (size_t k = 0; k < count; k++)
            memcpy(to + k * to_stride, from + k * from_stride, size);
}

static Funnel funnel_to_file(Checkpoint *checkpoint) {
    return (Funnel){checkpoint->ranks, checkpoint_take, checkpoint};
}

// Even no items make a part, so that the piece exists.
static void append_member(Checkpoint *checkpoint, CheckpointLabel label, const char *values,
                          size_t stride, size_t count) {
    const Funnel funnel = funnel_to_file(checkpoint);
    size_t size = stored_type_size((StoredType)label.type), done = 0;
    do {
        label.count = least(count - done, CHECKPOINT_PART_BYTES / size);
        memcpy(checkpoint->part, &label, sizeof label);
        if (label.count > 0)
            copy_values(checkpoint->part + sizeof label, size, values + done * stride, stride, size,
                        label.count);
        done += label.count;
    } while (checkpoint_note(checkpoint, funnel_put(&funnel, checkpoint->part,
                                                    sizeof label + label.count * size)) &&
             done < count);
}

void checkpoint_append(Checkpoint *checkpoint, const char *name, StoredLayout layout,
                       const void *items, size_t count) {
    if (checkpoint->status == OK && device_error(checkpoint->device))
        checkpoint_note(checkpoint, FAILED("%s", device_error(checkpoint->device)));
    for (size_t k = 0; k < layout.member_count && checkpoint->status == OK; k++) {
        const StoredMember *member = &layout.members[k];
        CheckpointLabel label = {checkpoint_member_name(name, member->name),
                                 checkpoint->ranks->rank, .type = member->type};
        if (!*label.name.text)
            checkpoint_note(checkpoint, FAILED("%s: a name is too long for a checkpoint",
                                               checkpoint->name.given));
        else
            append_member(checkpoint, label, count ? (const char *)items + member->offset : NULL,
                          layout.size, count);
    }
}

void checkpoint_end_appending(Checkpoint *checkpoint) {
    const Funnel funnel = funnel_to_file(checkpoint);
    if (checkpoint->status == OK)
        checkpoint_note(checkpoint, funnel_end(&funnel));
}

// NULL after an error, and for an optional member that the file lacks.
static const CheckpointPiece *find_member(Checkpoint *checkpoint, const char *name,
                                          const StoredMember *member) {
    CheckpointName whole = checkpoint_member_name(name, member->name);
    const CheckpointPiece *piece = directory_find(&checkpoint->directory, whole.text);
    if (checkpoint->status == OK && (piece ? piece->type != member->type : !member->optional))
        checkpoint_note(checkpoint,
                        BAD_INPUT("%s: this checkpoint does not fit the case: \"%s\" %s",
                                  checkpoint->name.given, whole.text,
                                  piece ? "has another type" : "is missing"));
    return checkpoint->status == OK ? piece : NULL;
}

static void refuse_count(Checkpoint *checkpoint, const CheckpointPiece *piece, uint64_t wanted) {
    checkpoint_note(checkpoint,
                    BAD_INPUT("%s: this checkpoint does not fit the case: \"%s\" has %" PRIu64
                              " values, not %" PRIu64 ". Has an input file changed?",
                              checkpoint->name.given, piece->name.text, piece->count, wanted));
}

static void require_count(Checkpoint *checkpoint, const char *name, StoredLayout layout,
                          size_t count) {
    for (size_t k = 0; k < layout.member_count; k++) {
        const CheckpointPiece *piece = find_member(checkpoint, name, &layout.members[k]);
        if (piece && piece->count != count)
            refuse_count(checkpoint, piece, count);
    }
}

Share checkpoint_share(Checkpoint *checkpoint, const char *name, StoredLayout layout, int rank) {
    const CheckpointPiece *piece = find_member(checkpoint, name, layout.members);
    Share share = {0, 0};
    for (size_t k = 0; piece && k < piece->extent_count; k++) {
        const CheckpointExtent *extent = &piece->extents[k];
        if (rank == CHECKPOINT_EVERY_RANK || extent->rank == rank)
            share.count += extent->count;
        else if (extent->rank < rank)
            share.first += extent->count;
    }
    return share;
}

static void read_member(Checkpoint *checkpoint, const CheckpointPiece *piece, char *values,
                        size_t stride, Share wanted) {
    size_t size = stored_type_size(piece->type);
    for (uint64_t done = 0, count = 0; done < wanted.count; done += count) {
        const CheckpointExtent *extent = directory_extent(piece, wanted.first + done);
        uint64_t skipped = wanted.first + done - extent->first;
        count = least(least(wanted.count - done, extent->count - skipped),
                      CHECKPOINT_PART_BYTES / extent->stride);
        if (!checkpoint_get(checkpoint, extent->offset + skipped * extent->stride, checkpoint->part,
                            (count - 1) * extent->stride + size))
            return;
        copy_values(values + done * stride, stride, checkpoint->part, extent->stride, size, count);
    }
}

void checkpoint_read(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *items,
                     Share wanted) {
    for (size_t k = 0; k < layout.member_count && wanted.count > 0; k++) {
        const CheckpointPiece *piece = find_member(checkpoint, name, &layout.members[k]);
        if (piece && wanted.first + wanted.count > piece->count)
            refuse_count(checkpoint, piece, wanted.first + wanted.count);
        else if (piece)
            read_member(checkpoint, piece, (char *)items + layout.members[k].offset, layout.size,
                        wanted);
    }
}

void checkpoint_host(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *items,
                     size_t count) {
    if (checkpoint->loading) {
        require_count(checkpoint, name, layout, count);
        checkpoint_read(checkpoint, name, layout, items, (Share){0, count});
    } else if (checkpoint->ranks->rank == 0) {
        checkpoint_append(checkpoint, name, layout, items, count);
    }
}

// Loading downloads too where an item has members that the file does not hold, to keep them.
static void pass_through_host(Checkpoint *checkpoint, const char *name, StoredLayout layout,
                              char *array, Share own) {
    bool downloads = !checkpoint->loading || layout.members->optional ||
                     layout.size > stored_type_size(layout.members->type);
    size_t most = least(CHECKPOINT_PART_BYTES / layout.size, own.count), done = 0;
    void *items = malloc(most * layout.size + 1);
    if (!items) {
        checkpoint_note(checkpoint, FAILED("out of memory"));
        return;
    }
    do {
        size_t count = least(own.count - done, most), bytes = count * layout.size;
        char *on_device = count ? array + done * layout.size : NULL;
        if (downloads && count > 0)
            device_download(checkpoint->device, items, on_device, bytes);
        if (checkpoint->loading)
            checkpoint_read(checkpoint, name, layout, items, (Share){own.first + done, count});
        else
            checkpoint_append(checkpoint, name, layout, items, count);
        if (checkpoint->loading && checkpoint->status == OK && count > 0)
            device_upload(checkpoint->device, on_device, items, bytes);
        done += count;
    } while (done < own.count && checkpoint->status == OK);
    free(items);
}

void checkpoint_device(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *items,
                       size_t count) {
    if (checkpoint->loading)
        require_count(checkpoint, name, layout, count);
    if (checkpoint->loading || checkpoint->ranks->rank == 0)
        pass_through_host(checkpoint, name, layout, items, (Share){0, count});
}

void checkpoint_slice(Checkpoint *checkpoint, const char *name, StoredLayout layout, void *slice,
                      Share own, size_t total) {
    if (checkpoint->loading)
        require_count(checkpoint, name, layout, total);
    pass_through_host(checkpoint, name, layout, slice, own);
    if (!checkpoint->loading)
        checkpoint_end_appending(checkpoint);
}
