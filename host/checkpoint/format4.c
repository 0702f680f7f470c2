#include "checkpoint/format4.h"

#include <string.h>

#include "checkpoint/file.h"

typedef struct {
    CheckpointName name;
    StoredType type;
} Member;

// Takes the first member off the text. False at its end.
static bool take_member(const char **members, Member *member) {
    const char *colon = strchr(*members, ':');
    if (!colon)
        return false;
    *member =
        (Member){checkpoint_name("%.*s", (int)(colon - *members), *members), (StoredType)colon[1]};
    *members = colon + 2 + (colon[2] == ' ');
    return true;
}

// Names the next `bytes` of the file, and passes over them.
static void name_block(Checkpoint *checkpoint, Format4Section section, uint64_t bytes, int rank) {
    uint64_t offset = checkpoint->next, item_bytes = 0;
    Member member;
    for (const char *rest = section.members; take_member(&rest, &member);)
        item_bytes += stored_type_size(member.type);
    if (!checkpoint_skip(checkpoint, bytes))
        return;
    if (item_bytes == 0 || bytes % item_bytes != 0) {
        checkpoint_note(checkpoint, BAD_INPUT("%s: this checkpoint does not fit the case; has an "
                                              "input file changed?",
                                              checkpoint->name.given));
        return;
    }
    for (const char *rest = section.members; take_member(&rest, &member);) {
        uint64_t size = stored_type_size(member.type), count = bytes / item_bytes;
        CheckpointExtent extent = {offset, count, section.by_column ? size : item_bytes,
                                   .rank = rank};
        if (strcmp(member.name.text, "-") != 0)
            checkpoint_note(checkpoint,
                            directory_add(&checkpoint->arena, &checkpoint->directory,
                                          checkpoint_member_name(section.name, member.name.text),
                                          member.type, extent));
        offset += section.by_column ? count * size : size;
    }
}

bool format4_has_more(const Checkpoint *checkpoint) { return checkpoint->next < checkpoint->end; }

uint64_t format4_next_bytes(Checkpoint *checkpoint) {
    uint64_t bytes = 0;
    return checkpoint_get(checkpoint, checkpoint->next, &bytes, sizeof bytes) ? bytes : 0;
}

void format4_item(Checkpoint *checkpoint, const char *name, const char *members) {
    uint64_t bytes = format4_next_bytes(checkpoint);
    if (checkpoint_skip(checkpoint, sizeof bytes))
        name_block(checkpoint, (Format4Section){name, .members = members}, bytes, 0);
}

void format4_section(Checkpoint *checkpoint, Format4Section section) {
    struct {
        int32_t rank;
        uint32_t bytes;
    } label = {0, 0};
    name_block(checkpoint, section, 0, 0); // so that the pieces exist
    while (checkpoint_get(checkpoint, checkpoint->next, &label, sizeof label) &&
           checkpoint_skip(checkpoint, sizeof label) && label.bytes > 0) {
        uint64_t prefix_bytes = section.prefix ? sizeof(uint64_t) : 0;
        if (section.prefix)
            name_block(checkpoint, (Format4Section){section.prefix, .members = ":Q"}, prefix_bytes,
                       label.rank);
        name_block(checkpoint, section, label.bytes - prefix_bytes, label.rank);
    }
}
