// What `check`, `init` and the reference page show of the settings.
#include <inttypes.h>
#include <string.h>

#include "case/settings.h"

enum { PATH_SIZE = 256, LONGEST_LIST_SHOWN = 20 };

typedef LIST_OF(const char) AnyList;

static void join_path(char path[PATH_SIZE], const char *parent, const char *key) {
    snprintf(path, PATH_SIZE, "%.180s%s%.64s", parent, *parent ? "." : "", key);
}

static bool is_absent(const Setting *setting, const void *value) {
    switch (setting->type) {
    case SETTING_NUMBER:
        return isnan(*(const double *)value);
    case SETTING_CHOICE:
        return *(const int *)value < 0;
    case SETTING_VECTOR:
        return ((const Vector *)value)->count == 0;
    case SETTING_TEXT:
    case SETTING_PATH:
    case SETTING_NODE:
        return !*(const void *const *)value;
    default:
        return false;
    }
}

static void print_scalar(const Setting *setting, const void *value, FILE *stream) {
    const Vector *vector = value;
    switch (setting->type) {
    case SETTING_NUMBER:
        fprintf(stream, "%.10g", *(const double *)value);
        break;
    case SETTING_INTEGER:
        fprintf(stream, "%" PRId64, *(const int64_t *)value);
        break;
    case SETTING_FLAG:
        fputs(*(const bool *)value ? "true" : "false", stream);
        break;
    case SETTING_CHOICE:
        fputs(setting->choices[*(const int *)value], stream);
        break;
    case SETTING_VECTOR:
        for (int k = 0; k < vector->count; k++)
            fprintf(stream, "%s%.10g%s", k ? ", " : "[", vector->at[k],
                    k + 1 < vector->count ? "" : "]");
        break;
    case SETTING_NODE:
        node_print(*(const Node *const *)value, stream);
        break;
    default:
        print_yaml_text(*(const char *const *)value, stream);
    }
}

static void print_value(const Setting *setting, const char *path, const char *value, FILE *stream);

// A group that the case leaves out still has defaults in force, unless it is one that must be
// filled in before it means anything.
static bool in_force(const Setting *table, const void *values) {
    bool given = *(const Node *const *)values != NULL;
    for (const Setting *setting = table; setting->key && !given; setting++)
        if (setting->required || setting->alternative ||
            (setting->type == SETTING_INCLUDE && !in_force(setting->members, values)))
            return false;
    return true;
}

static void print_members(const Setting *table, const char *parent, const char *values,
                          FILE *stream) {
    if (!in_force(table, values))
        return;
    const Node *map = *(const Node *const *)(const void *)values;
    for (const Setting *setting = table; setting->key; setting++) {
        if (setting->type == SETTING_INTEGER && !setting->fallback &&
            !(map && node_member(map, setting->key)))
            continue;
        if (setting->alternative && setting->type == SETTING_GROUP &&
            !*(const Node *const *)(const void *)(values + setting->offset))
            continue; // another was chosen
        char path[PATH_SIZE];
        join_path(path, parent, setting->key);
        print_value(setting, setting->type == SETTING_INCLUDE ? parent : path,
                    values + setting->offset, stream);
    }
}

static void print_items(const Setting *setting, const char *parent, const AnyList *list,
                        FILE *stream) {
    for (size_t k = 0; k < list->count && k < LONGEST_LIST_SHOWN; k++) {
        const void *item = list->items + k * setting->item_size;
        char index[24];
        char path[PATH_SIZE];
        snprintf(index, sizeof index, "%zu", k);
        join_path(path, parent,
                  setting->type == SETTING_NAMED ? (*(const Node *const *)item)->key : index);
        print_value(setting->item, path, item, stream);
    }
    if (list->count > LONGEST_LIST_SHOWN)
        fprintf(stream, "  %s: and %zu more\n", parent, list->count - LONGEST_LIST_SHOWN);
}

static void print_value(const Setting *setting, const char *path, const char *value, FILE *stream) {
    if (setting->members) {
        print_members(setting->members, path, value, stream);
    } else if (setting->item) {
        print_items(setting, path, (const void *)value, stream);
    } else if (!is_absent(setting, value)) {
        fprintf(stream, "  %s: ", path);
        print_scalar(setting, value, stream);
        fprintf(stream, "%s%s\n", setting->unit ? " " : "", setting->unit ? setting->unit : "");
    }
}

void settings_print_values(const Setting *table, const void *values, FILE *stream) {
    print_members(table, "", values, stream);
}

static void print_help(const Setting *setting, int indent, FILE *stream) {
    fprintf(stream, "%*s# %s", indent, "", setting->help);
    if (setting->unit)
        fprintf(stream, " (%s)", setting->unit);
    for (size_t k = 0; setting->choices && setting->choices[k]; k++)
        fprintf(stream, "%s%s", k ? ", " : ": ", setting->choices[k]);
    fputc('\n', stream);
}

static void print_commented(const Setting *table, const Node *map, int indent, FILE *stream) {
    for (size_t k = 0; k < map->count; k++) {
        const Node *member = &map->children[k];
        const Setting *setting = settings_find(table, member->key);
        if (indent == 0)
            fputc('\n', stream);
        print_help(setting, indent, stream);
        fprintf(stream, "%*s%s:", indent, "", member->key);
        if (setting->members && member->kind == NODE_MAP && member->count > 0) {
            fputc('\n', stream);
            print_commented(setting->members, member, indent + 2, stream);
            continue;
        }
        bool itemised = setting->item && setting->item->members && member->count > 0;
        for (size_t i = 0; i < (itemised ? member->count : 1); i++) {
            const Node *item = itemised ? &member->children[i] : member;
            if (itemised)
                fprintf(stream, "\n%*s%s%s", indent + 2, "", item->key ? item->key : "",
                        item->key ? ":" : "-");
            fputc(' ', stream);
            node_print(item, stream);
        }
        fputc('\n', stream);
    }
}

static void print_unused(const Setting *table, const Node *map, FILE *stream) {
    for (const Setting *setting = table; setting->key; setting++) {
        if (setting->type == SETTING_INCLUDE)
            print_unused(setting->members, map, stream);
        else if (!node_member(map, setting->key))
            fprintf(stream, "#   %-12s %s\n", setting->key, setting->help);
    }
}

void settings_print_commented(const Setting *table, const Node *example, FILE *stream) {
    print_commented(table, example, 0, stream);
    fputs("\n# Other keys, which `spindrift init MODEL --reference` lists in full:\n", stream);
    print_unused(table, example, stream);
}

static void print_kind(const Setting *setting, FILE *stream) {
    static const char *const kinds[] = {
        [SETTING_NUMBER] = "number",    [SETTING_INTEGER] = "integer",
        [SETTING_FLAG] = "true, false", [SETTING_TEXT] = "text",
        [SETTING_PATH] = "path",        [SETTING_CHOICE] = "",
        [SETTING_VECTOR] = "numbers",   [SETTING_GROUP] = "map",
        [SETTING_LIST] = "list",        [SETTING_NAMED] = "map by name",
        [SETTING_NODE] = "see meaning",
    };
    if (setting->type == SETTING_VECTOR)
        fprintf(stream, setting->min_count == setting->max_count ? "%d " : "%d to %d ",
                setting->min_count, setting->max_count);
    fputs(kinds[setting->type], stream);
    for (size_t k = 0; setting->choices && setting->choices[k]; k++)
        fprintf(stream, "%s`%s`", k ? ", " : "", setting->choices[k]);
    if (setting->item && !setting->item->members) {
        fputs("; each: ", stream);
        print_kind(setting->item, stream);
    }
    char range[96];
    settings_describe_range(setting, range, sizeof range);
    fprintf(stream, "%s%s", *range ? ", " : "", range);
}

// The groups whose keys have been listed already.
typedef struct {
    struct {
        const Setting *table;
        char path[PATH_SIZE];
    } groups[96];
    size_t count;
} Listed;

static const char *listed_under(Listed *listed, const Setting *table, const char *path) {
    for (size_t k = 0; k < listed->count; k++)
        if (listed->groups[k].table == table)
            return listed->groups[k].path;
    if (listed->count < COUNT_OF(listed->groups)) {
        listed->groups[listed->count].table = table;
        snprintf(listed->groups[listed->count++].path, PATH_SIZE, "%s", path);
    }
    return NULL;
}

static void print_rows(const Setting *table, const char *parent, Listed *listed, FILE *stream) {
    for (const Setting *setting = table; setting->key; setting++) {
        if (setting->type == SETTING_INCLUDE) {
            print_rows(setting->members, parent, listed, stream);
            continue;
        }
        char path[PATH_SIZE];
        char inner[PATH_SIZE];
        join_path(path, parent, setting->key);
        join_path(inner, path, setting->type == SETTING_NAMED ? "NAME" : "N");
        const Setting *value = setting->item ? setting->item : setting;
        const char *group = setting->item ? inner : path;
        const char *same = value->members ? listed_under(listed, value->members, group) : NULL;

        fprintf(stream, "| `%s` | ", path);
        print_kind(setting, stream);
        fprintf(stream, " | %s | %s | %s.", value->unit ? value->unit : "",
                setting->fallback      ? setting->fallback
                : setting->required    ? "required"
                : setting->alternative ? "one of these"
                                       : "",
                setting->help);
        if (setting->shorthand)
            fputs(" May stand in place of its map.", stream);
        if (same)
            fprintf(stream, " Keys as for `%s`.", same);
        fputs(" |\n", stream);
        if (value->members && !same)
            print_rows(value->members, group, listed, stream);
    }
}

void settings_print_reference(const Setting *table, FILE *stream) {
    Listed listed = {.count = 0};
    fputs("| Key | Value | Unit | Default | Meaning |\n|---|---|---|---|---|\n", stream);
    print_rows(table, "", &listed, stream);
}
