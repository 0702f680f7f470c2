#include "case/document.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

// Bounds on a tree, since aliases can make a small file enormous.
enum { MAX_DEPTH = 32, MAX_NODES = 2000000 };

typedef struct {
    const char *name;
    Node node;
} Anchor;

typedef struct {
    Arena *arena;
    yaml_parser_t parser;
    yaml_event_t event;
    const char *source;
    bool has_lines;
    size_t nodes;
    Anchor *anchors;
    size_t anchor_count;
} Reader;

void node_message(const Node *node, const char *key, const char *format, ...) {
    const Node *member = key ? node_member(node, key) : NULL;
    if (member)
        node = member;
    char cause[1536];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (node->line)
        set_message("%s:%zu: %s", node->source, node->line, cause);
    else
        set_message("%s: %s", node->source, cause);
}

const Node *node_member(const Node *map, const char *key) {
    for (size_t k = 0; map->kind == NODE_MAP && k < map->count; k++)
        if (strcmp(map->children[k].key, key) == 0)
            return &map->children[k];
    return NULL;
}

static Node node_at(const Reader *reader, yaml_mark_t mark) {
    return (Node){.source = reader->source, .line = reader->has_lines ? mark.line + 1 : 0};
}

static Status next_event(Reader *reader) {
    yaml_parser_t *parser = &reader->parser;
    yaml_event_delete(&reader->event);
    if (yaml_parser_parse(parser, &reader->event))
        return OK;
    Node place = node_at(reader, parser->problem_mark);
    const char *problem = parser->problem ? parser->problem : "out of memory";
    if (parser->context && reader->has_lines)
        return BAD_CASE(&place, NULL, "not valid YAML: %s, %s from line %zu", problem,
                        parser->context, parser->context_mark.line + 1);
    return BAD_CASE(&place, NULL, "not valid YAML: %s", problem);
}

static Status count_node(Reader *reader, const Node *node, int depth) {
    if (depth > MAX_DEPTH || ++reader->nodes > MAX_NODES)
        return BAD_CASE(node, NULL, "the case is too large or too deeply nested");
    return OK;
}

// Gives an alias its own children, so that --set changes one place only.
static Status unshare(Reader *reader, Node *node, int depth) {
    TRY(count_node(reader, node, depth));
    const Node shared = *node;
    node->count = 0;
    for (size_t k = 0; k < shared.count; k++) {
        TRY_APPEND(reader->arena, node->children, node->count, shared.children[k]);
        TRY(unshare(reader, &node->children[k], depth + 1));
    }
    return OK;
}

static Status read_alias(Reader *reader, Node *node, int depth) {
    const char *name = (const char *)reader->event.data.alias.anchor;
    for (size_t k = reader->anchor_count; k-- > 0;) {
        if (strcmp(reader->anchors[k].name, name) == 0) {
            *node = reader->anchors[k].node;
            return unshare(reader, node, depth);
        }
    }
    return BAD_CASE(node, NULL, "the alias *%s has no anchor before it", name);
}

static Status read_scalar(Reader *reader, Node *node) {
    const char *text = (const char *)reader->event.data.scalar.value;
    bool plain = reader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (!plain || (*text && strcmp(text, "~") != 0 && strcmp(text, "null") != 0))
        TRY_MEMORY(node->text = arena_text(reader->arena, text, strlen(text)));
    return OK;
}

static Status read_node(Reader *reader, Node *node, int depth);

static Status read_member(Reader *reader, const Node *map, Node *member, int depth) {
    Node key;
    TRY(read_node(reader, &key, depth));
    if (!key.text)
        return BAD_CASE(&key, NULL, "a key must be a word");
    if (node_member(map, key.text))
        return BAD_CASE(&key, NULL, "the key \"%s\" is given twice", key.text);
    TRY(next_event(reader));
    TRY(read_node(reader, member, depth));
    member->key = key.text;
    member->line = key.line;
    return OK;
}

static Status read_children(Reader *reader, Node *node, int depth) {
    for (;;) {
        TRY(next_event(reader));
        if (reader->event.type == YAML_SEQUENCE_END_EVENT ||
            reader->event.type == YAML_MAPPING_END_EVENT)
            return OK;
        Node child;
        TRY(node->kind == NODE_MAP ? read_member(reader, node, &child, depth + 1)
                                   : read_node(reader, &child, depth + 1));
        TRY_APPEND(reader->arena, node->children, node->count, child);
    }
}

// Reads the node that starts with the current event.
static Status read_node(Reader *reader, Node *node, int depth) {
    const yaml_event_t *event = &reader->event;
    *node = node_at(reader, event->start_mark);
    TRY(count_node(reader, node, depth));
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(reader, node, depth);

    const yaml_char_t *name = event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT) {
        node->kind = NODE_LIST;
        name = event->data.sequence_start.anchor;
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        node->kind = NODE_MAP;
        name = event->data.mapping_start.anchor;
    }
    Anchor anchor = {0};
    if (name)
        TRY_MEMORY(anchor.name = arena_format(reader->arena, "%s", (const char *)name));
    TRY(node->kind == NODE_SCALAR ? read_scalar(reader, node) : read_children(reader, node, depth));
    anchor.node = *node;
    if (anchor.name)
        TRY_APPEND(reader->arena, reader->anchors, reader->anchor_count, anchor);
    return OK;
}

static Status read_stream(Reader *reader, Node *root) {
    *root = (Node){.source = reader->source};
    TRY(next_event(reader)); // the start of the stream
    for (int documents = 0;; documents++) {
        TRY(next_event(reader));
        if (reader->event.type == YAML_STREAM_END_EVENT)
            return OK;
        Node place = node_at(reader, reader->event.start_mark);
        if (documents > 0)
            return BAD_CASE(&place, NULL, "a second YAML document starts here; a case is one");
        TRY(next_event(reader));
        TRY(read_node(reader, root, 0));
        TRY(next_event(reader)); // the end of the document
    }
}

static Status parse(Reader *reader, const char *text, Node *root) {
    TRY_MEMORY(yaml_parser_initialize(&reader->parser));
    yaml_parser_set_input_string(&reader->parser, (const unsigned char *)text, strlen(text));
    Status status = read_stream(reader, root);
    yaml_event_delete(&reader->event);
    yaml_parser_delete(&reader->parser);
    return status;
}

Status document_parse(Arena *arena, const char *text, const char *file, Node *root) {
    return parse(&(Reader){.arena = arena, .source = file, .has_lines = true}, text, root);
}

Status document_parse_value(Arena *arena, const char *text, const char *source, Node *value) {
    return parse(&(Reader){.arena = arena, .source = source}, text, value);
}

// Moves *node to its child `name`, which is added if need be.
static Status descend(Arena *arena, Node **node, const char *name, const char *source) {
    Node *parent = *node;
    Node child = {.source = source};
    size_t index = parent->count;
    if (parent->kind == NODE_LIST) {
        index = strtoul(name, NULL, 10);
        if (name[strspn(name, "0123456789")] || index > parent->count)
            return BAD_INPUT("%s: \"%s\" must be an index from 0 to %zu", source, name,
                             parent->count);
    } else {
        if (parent->kind == NODE_SCALAR) {
            Node *former = NULL;
            TRY_ALLOCATE(arena, former, 1);
            *former = *parent;
            *parent =
                (Node){.kind = NODE_MAP, .key = parent->key, .source = source, .former = former};
        }
        const Node *member = node_member(parent, name);
        index = member ? (size_t)(member - parent->children) : index;
        child.key = name;
    }
    if (index == parent->count || !parent->children)
        TRY_APPEND(arena, parent->children, parent->count, child);
    *node = &parent->children[index];
    return OK;
}

Status document_set(Arena *arena, Node *root, const char *path, const char *value) {
    const char *source = arena_format(arena, "--set %s", path);
    char *names = arena_format(arena, "%s", path);
    TRY_MEMORY(source && names);
    if (!*path || *path == '.' || path[strlen(path) - 1] == '.' || strstr(path, ".."))
        return BAD_INPUT("%s: the key must be a dotted path, such as time.duration", source);
    Node parsed;
    TRY(document_parse_value(arena, value, source, &parsed));
    Node *node = root;
    for (int depth = 0; names; depth++) {
        if (depth > MAX_DEPTH)
            return BAD_INPUT("--set: the key is too deeply nested");
        const char *name = strsep(&names, ".");
        if (node != root && node->kind == NODE_SCALAR && strcmp(name, "0") == 0)
            *node = (Node){.kind = NODE_LIST, .key = node->key, .source = source};
        TRY(descend(arena, &node, name, source));
    }
    parsed.key = node->key;
    *node = parsed;
    return OK;
}

void print_yaml_text(const char *text, FILE *stream) {
    if (*text && !strpbrk(text, ",[]{}#&*!|>'\"%@`\n\\") && !strstr(text, ": ")) {
        fputs(text, stream);
        return;
    }
    fputc('"', stream);
    for (; *text; text++) {
        if (strchr("\"\\\n", *text))
            fputc('\\', stream);
        fputc(*text == '\n' ? 'n' : *text, stream);
    }
    fputc('"', stream);
}

void node_print(const Node *node, FILE *stream) {
    if (node->kind == NODE_SCALAR) {
        print_yaml_text(node->text ? node->text : "null", stream);
        return;
    }
    fputc(node->kind == NODE_MAP ? '{' : '[', stream);
    for (size_t k = 0; k < node->count; k++) {
        fputs(k ? ", " : "", stream);
        if (node->kind == NODE_MAP) {
            print_yaml_text(node->children[k].key, stream);
            fputs(": ", stream);
        }
        node_print(&node->children[k], stream);
    }
    fputc(node->kind == NODE_MAP ? '}' : ']', stream);
}
