// A YAML document as a tree whose nodes remember where they came from.
#pragma once

#include "base/arena.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node {
    NodeKind kind;
    const char *key;  // within a map; else NULL
    const char *text; // of a scalar; NULL for YAML's null
    struct Node *children;
    size_t count;
    const char *source;        // a file's name, or the --set that made it
    size_t line;               // 0 if not from a file
    const struct Node *former; // the scalar that stood here until a --set made this a map
} Node;

Status document_parse(Arena *arena, const char *text, const char *file, Node *root);
// Parses YAML that is not in a file; messages name `source`, without a line.
Status document_parse_value(Arena *arena, const char *text, const char *source, Node *value);
// Puts the YAML `value` at a dotted path. An index one past the end of a list adds an item.
Status document_set(Arena *arena, Node *root, const char *path, const char *value);

// NULL if there is no such member.
const Node *node_member(const Node *map, const char *key);
// The value under `node` that, taken as a path from `folder`, is the file at `path`; or NULL.
const Node *node_naming_file(const Node *node, const char *folder, const char *path);
void node_print(const Node *node, FILE *stream); // on one line
void print_yaml_text(const char *text, FILE *stream);

// Sets a message that starts with the file and line of a member, or of the node itself if `key` is
// NULL or absent.
void node_message(const Node *node, const char *key, const char *format, ...) PRINTF_LIKE(3);
#define BAD_CASE(node, key, ...) (node_message(node, key, __VA_ARGS__), SPINDRIFT_BAD_INPUT)

// A warning that starts in the same way.
void node_warning(const Node *node, const char *key, const char *format, ...) PRINTF_LIKE(3);
// Warns that a key has no effect, if `node` is a group that gives it. `why` ends the sentence.
void warn_no_effect(const Node *node, const char *key, const char *why);

// Like TRY, but starts the message with the place in the case that led to the call.
#define TRY_AT(node, key, call) \
    do { \
        Status tried_here = (call); \
        if (tried_here != OK) \
            return node_message(node, key, "%s", spindrift_message()), tried_here; \
    } while (0)
