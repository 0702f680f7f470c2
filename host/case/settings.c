#include "case/settings.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/units.h"

typedef struct {
    Arena *arena;
    const char *folder;
} Context;

typedef LIST_OF(char) AnyList;

const Setting *settings_find(const Setting *table, const char *key) {
    for (const Setting *setting = table; setting->key; setting++) {
        const Setting *found = setting->type == SETTING_INCLUDE
                                   ? settings_find(setting->members, key)
                               : strcmp(setting->key, key) == 0 ? setting
                                                                : NULL;
        if (found)
            return found;
    }
    return NULL;
}

void settings_describe_range(const Setting *setting, char *text, size_t size) {
    const char *lower = setting->above_min ? "above" : "at least";
    if (!setting->bounded)
        *text = '\0';
    else if (isinf(setting->max))
        snprintf(text, size, "%s %g", lower, setting->min);
    else if (setting->above_min)
        snprintf(text, size, "above %g and at most %g", setting->min, setting->max);
    else
        snprintf(text, size, "from %g to %g", setting->min, setting->max);
}

static Status read_number(const Setting *setting, const char *name, const Node *node,
                          double *value) {
    if (!node->text)
        return BAD_CASE(node, NULL, "%s must be a number", name);
    if (setting->is_bearing && units_compass(node->text, value))
        return OK;
    Status status = (setting->is_difference ? units_parse_difference
                                            : units_parse)(node->text, setting->unit, value);
    if (status != OK)
        return node_message(node, NULL, "%s: %s", name, spindrift_message()), status;
    bool too_low = setting->above_min ? *value <= setting->min : *value < setting->min;
    if (setting->bounded && (too_low || *value > setting->max)) {
        char range[96];
        settings_describe_range(setting, range, sizeof range);
        return BAD_CASE(node, NULL, "%s is %s, but must be %s%s%s", name, node->text, range,
                        setting->unit ? " " : "", setting->unit ? setting->unit : "");
    }
    return OK;
}

static Status read_integer(const Setting *setting, const char *name, const Node *node,
                           int64_t *value) {
    double number = 0;
    TRY(read_number(setting, name, node, &number));
    if (number != floor(number) || fabs(number) >= 0x1p53)
        return BAD_CASE(node, NULL, "%s is %s, but must be a whole number below 2^53", name,
                        node->text);
    *value = (int64_t)number;
    return OK;
}

static Status read_vector(const Setting *setting, const char *name, const Node *node,
                          Vector *vector) {
    const Node *items = node->kind == NODE_LIST ? node->children : node;
    size_t count = node->kind == NODE_LIST ? node->count : 1;
    if (node->kind == NODE_MAP || count < (size_t)setting->min_count ||
        count > (size_t)setting->max_count) {
        if (setting->min_count == setting->max_count)
            return BAD_CASE(node, NULL, "%s must be a list of %d numbers", name,
                            setting->min_count);
        return BAD_CASE(node, NULL, "%s must be a list of %d to %d numbers", name,
                        setting->min_count, setting->max_count);
    }
    vector->count = (int)count;
    for (size_t k = 0; k < count; k++)
        TRY(read_number(setting, name, &items[k], &vector->at[k]));
    return OK;
}

static Status read_choice(const char *const *choices, const char *name, const Node *node,
                          int *index) {
    Suggestion suggestion = {.typed = node->text ? node->text : ""};
    for (*index = 0; choices[*index]; ++*index) {
        if (strcasecmp(choices[*index], suggestion.typed) == 0)
            return OK;
        suggestion_consider(&suggestion, choices[*index]);
    }
    if (!node->text)
        return BAD_CASE(node, NULL, "%s must be one of: %s", name, suggestion.known);
    return BAD_CASE(node, NULL, "%s cannot be \"%s\" %s", name, node->text,
                    suggestion_advice(&suggestion));
}

static Status read_flag(const char *name, const Node *node, bool *flag) {
    int index = 0;
    static const char *const words[] = {"true", "false", "yes", "no", "on", "off", NULL};
    TRY(read_choice(words, name, node, &index));
    *flag = index % 2 == 0;
    return OK;
}

static Status read_text(const Context *context, const Setting *setting, const char *name,
                        const Node *node, const char **text) {
    bool is_path = setting->type == SETTING_PATH;
    if (!node->text || (is_path && !*node->text))
        return BAD_CASE(node, NULL, "%s must be %s", name, is_path ? "the path of a file" : "text");
    *text = node->text;
    if (is_path && node->text[0] != '/')
        TRY_MEMORY(*text = arena_format(context->arena, "%s%s", context->folder, node->text));
    return OK;
}

static Status read_value(const Context *context, const Setting *setting, const char *name,
                         const Node *node, void *target);

static Status read_list(const Context *context, const Setting *setting, const Node *node,
                        AnyList *list) {
    if (setting->type == SETTING_NAMED && node->kind != NODE_MAP)
        return BAD_CASE(node, NULL, "%s must be a map from names to values", setting->key);
    bool lone = setting->type == SETTING_LIST && node->kind != NODE_LIST;
    list->count = lone ? 1 : node->count;
    TRY_MEMORY(list->items = arena_allocate(context->arena, list->count, setting->item_size));
    for (size_t k = 0; k < list->count; k++) {
        const Node *item = lone ? node : &node->children[k];
        char name[128];
        snprintf(name, sizeof name, "%s%s", item->key ? "" : "an item of ",
                 item->key ? item->key : setting->key);
        TRY(read_value(context, setting->item, name, item, list->items + k * setting->item_size));
    }
    return OK;
}

static bool is_null(const Node *node) {
    return !node || (node->kind == NODE_SCALAR && !node->text);
}

static Status read_members(const Context *context, const Setting *table, const char *name,
                           const Node *map, char *target);

static Status read_absent(const Context *context, const Setting *setting, void *target) {
    if (setting->fallback) {
        Node *fallback = NULL;
        TRY_ALLOCATE(context->arena, fallback, 1);
        TRY(document_parse_value(context->arena, setting->fallback, "the default", fallback));
        return read_value(context, setting, setting->key, fallback, target);
    }
    if (setting->type == SETTING_NUMBER)
        *(double *)target = NAN;
    else if (setting->type == SETTING_CHOICE)
        *(int *)target = -1;
    else if (setting->type == SETTING_GROUP)
        return read_members(context, setting->members, setting->key, NULL, target);
    return OK;
}

static Status check_alternatives(const Setting *table, const char *name, const Node *map) {
    Suggestion alternatives = {.typed = ""};
    int given = 0;
    for (const Setting *setting = table; setting->key; setting++) {
        if (!setting->alternative)
            continue;
        suggestion_consider(&alternatives, setting->key);
        given += !is_null(node_member(map, setting->key));
    }
    if (alternatives.nearest && given != 1)
        return BAD_CASE(map, NULL, "%s %s one of: %s", name, given ? "takes only" : "needs",
                        alternatives.known);
    return OK;
}

// `map` is NULL for a group that the case leaves out.
static Status read_members(const Context *context, const Setting *table, const char *name,
                           const Node *map, char *target) {
    *(const Node **)(void *)target = map;
    if (map)
        TRY(check_alternatives(table, name, map));
    for (const Setting *setting = table; setting->key; setting++) {
        const Node *member = map ? node_member(map, setting->key) : NULL;
        void *field = target + setting->offset;
        if (setting->type == SETTING_INCLUDE)
            TRY(read_members(context, setting->members, name, map, field));
        else if (!is_null(member))
            TRY(read_value(context, setting, setting->key, member, field));
        else if (map && setting->required)
            return BAD_CASE(map, setting->key, "%s needs \"%s\" (%s)", name, setting->key,
                            setting->help);
        else
            TRY(read_absent(context, setting, field));
    }
    return OK;
}

static void consider_keys(const Setting *table, Suggestion *suggestion) {
    for (const Setting *setting = table; setting->key; setting++) {
        if (setting->type == SETTING_INCLUDE)
            consider_keys(setting->members, suggestion);
        else
            suggestion_consider(suggestion, setting->key);
    }
}

static const Setting *find_shorthand(const Setting *table) {
    for (const Setting *setting = table; setting->key; setting++) {
        const Setting *found = setting->type == SETTING_INCLUDE ? find_shorthand(setting->members)
                               : setting->shorthand             ? setting
                                                                : NULL;
        if (found)
            return found;
    }
    return NULL;
}

// A table may have a number and then a path as shorthands. Text that is no number is the path.
static const Setting *shorthand_for(const Setting *table, const Node *node) {
    const Setting *first = find_shorthand(table);
    const Setting *second = first ? find_shorthand(first + 1) : NULL;
    return second && second->type == SETTING_PATH && node->text &&
                   !text_to_number(node->text, &(double){0})
               ? second
               : first;
}

// Makes the map that a scalar or list stands for.
static Status expand_shorthand(const Context *context, const Setting *table, const char *name,
                               const Node **node) {
    const Setting *shorthand = shorthand_for(table, *node);
    if (!shorthand && !is_null(*node)) {
        Suggestion keys = {.typed = ""};
        consider_keys(table, &keys);
        return BAD_CASE(*node, NULL, "%s must be a map, with keys from: %s", name, keys.known);
    }
    Node *map = NULL;
    TRY_ALLOCATE(context->arena, map, 2);
    map[1] = **node;
    map[1].key = shorthand ? shorthand->key : NULL;
    map[0] = (Node){NODE_MAP,          (*node)->key,    NULL,          &map[1],
                    shorthand ? 1 : 0, (*node)->source, (*node)->line, NULL};
    *node = map;
    return OK;
}

// `--set terrain.positive=down` keeps the file of `terrain: bay.tif`, but another alternative drops
// it.
static Status keep_shorthand(const Context *context, const Setting *table, const Node **node) {
    const Setting *shorthand =
        is_null((*node)->former) ? NULL : shorthand_for(table, (*node)->former);
    if (!shorthand || node_member(*node, shorthand->key))
        return OK;
    for (const Setting *setting = table; shorthand->alternative && setting->key; setting++)
        if (setting->alternative && node_member(*node, setting->key))
            return OK;
    Node *map = NULL;
    TRY_ALLOCATE(context->arena, map, 2 + (*node)->count);
    map[0] = **node;
    map[1] = *(*node)->former;
    map[1].key = shorthand->key;
    memcpy(map + 2, map->children, map->count++ * sizeof *map);
    map->children = map + 1;
    *node = map;
    return OK;
}

static Status read_group(const Context *context, const Setting *table, const char *name,
                         const Node *node, void *target) {
    if (node->kind != NODE_MAP)
        TRY(expand_shorthand(context, table, name, &node));
    TRY(keep_shorthand(context, table, &node));
    for (size_t k = 0; k < node->count; k++) {
        const Node *member = &node->children[k];
        if (settings_find(table, member->key))
            continue;
        Suggestion suggestion = {.typed = member->key};
        consider_keys(table, &suggestion);
        return BAD_CASE(member, NULL, "unknown key \"%s\" %s", member->key,
                        suggestion_advice(&suggestion));
    }
    return read_members(context, table, name, node, target);
}

static Status read_value(const Context *context, const Setting *setting, const char *name,
                         const Node *node, void *target) {
    switch (setting->type) {
    case SETTING_NUMBER:
        return read_number(setting, name, node, target);
    case SETTING_INTEGER:
        return read_integer(setting, name, node, target);
    case SETTING_FLAG:
        return read_flag(name, node, target);
    case SETTING_TEXT:
    case SETTING_PATH:
        return read_text(context, setting, name, node, target);
    case SETTING_CHOICE:
        return read_choice(setting->choices, name, node, target);
    case SETTING_VECTOR:
        return read_vector(setting, name, node, target);
    case SETTING_GROUP:
    case SETTING_INCLUDE:
        return read_group(context, setting->members, name, node, target);
    case SETTING_LIST:
    case SETTING_NAMED:
        return read_list(context, setting, node, target);
    case SETTING_NODE:
        *(const Node **)target = node;
        break;
    }
    return OK;
}

Status settings_read(Arena *arena, const Setting *table, const Node *map, const char *folder,
                     void *target) {
    return read_group(&(Context){arena, folder}, table, map->key ? map->key : "the case", map,
                      target);
}

static Status each_path(const Setting *setting, const void *value, PathVisitor *visit,
                        void *context) {
    const AnyList *list = value;
    if (setting->members)
        return settings_each_path(setting->members, value, visit, context);
    for (size_t k = 0; setting->item && k < list->count; k++)
        TRY(each_path(setting->item, list->items + k * setting->item_size, visit, context));
    const char *path = setting->type == SETTING_PATH ? *(const char *const *)value : NULL;
    return path ? visit(context, path) : OK;
}

Status settings_each_path(const Setting *table, const void *values, PathVisitor *visit,
                          void *context) {
    for (const Setting *setting = table; setting->key; setting++)
        TRY(each_path(setting, (const char *)values + setting->offset, visit, context));
    return OK;
}
