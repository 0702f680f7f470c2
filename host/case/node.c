// Looks into the tree of a document, and prints it.
#include <stdarg.h>
#include <string.h>

#include "base/files.h"
#include "case/document.h"

typedef struct {
    char text[2048];
} Placed;

static Placed place_text(const Node *node, const char *key, const char *format, va_list arguments) {
    const Node *member = key ? node_member(node, key) : NULL;
    if (member)
        node = member;
    Placed placed;
    char cause[1536], line[24] = "";
    vsnprintf(cause, sizeof cause, format, arguments);
    if (node->line)
        snprintf(line, sizeof line, ":%zu", node->line);
    snprintf(placed.text, sizeof placed.text, "%.480s%s: %s", node->source, line, cause);
    return placed;
}

void node_message(const Node *node, const char *key, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    set_message("%s", place_text(node, key, format, arguments).text);
    va_end(arguments);
}

void node_warning(const Node *node, const char *key, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    warning("%s", place_text(node, key, format, arguments).text);
    va_end(arguments);
}

void warn_no_effect(const Node *node, const char *key, const char *why) {
    const Node *member = node ? node_member(node, key) : NULL;
    if (member && (member->kind != NODE_SCALAR || member->text))
        node_warning(member, NULL, "\"%s\" has no effect: %s", key, why);
}

const Node *node_member(const Node *map, const char *key) {
    for (size_t k = 0; map->kind == NODE_MAP && k < map->count; k++)
        if (strcmp(map->children[k].key, key) == 0)
            return &map->children[k];
    return NULL;
}

const Node *node_naming_file(const Node *node, const char *folder, const char *path) {
    if (node->key && strcmp(node->key, "title") == 0)
        return NULL;
    char named[4096];
    if (node->text &&
        snprintf(named, sizeof named, "%s%s", *node->text == '/' ? "" : folder, node->text) <
            (int)sizeof named &&
        files_are_one(path, named))
        return node;
    const Node *found = node->former ? node_naming_file(node->former, folder, path) : NULL;
    for (size_t k = 0; !found && k < node->count; k++)
        found = node_naming_file(&node->children[k], folder, path);
    return found;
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
