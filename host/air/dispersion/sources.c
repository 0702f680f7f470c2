// Where the sources are.
#include "air/dispersion/sources.h"

#include <string.h>

typedef struct LineSettings LineSettings;
typedef struct AreaSettings AreaSettings;
typedef struct VolumeSettings VolumeSettings;
typedef struct StackSettings StackSettings;

static const Setting line_settings[] = {
    {GROUP(LineSettings, from, place_settings), .required = true,
     .help = "One end, with its height"},
    {GROUP(LineSettings, to, place_settings), .required = true, .help = "The other end"},
    {0}};

static const Setting area_settings[] = {
    {GROUP(AreaSettings, min, place_settings), .required = true, .help = "South-west corner"},
    {GROUP(AreaSettings, max, place_settings), .required = true, .help = "North-east corner"},
    {NUMBER(AreaSettings, height, "m"), .fallback = "0", .help = "Height above the ground"},
    {0}};

static const Setting volume_settings[] = {{GROUP(VolumeSettings, min, place_settings),
                                           .required = true,
                                           .help = "Lower south-west corner, with its height"},
                                          {GROUP(VolumeSettings, max, place_settings),
                                           .required = true, .help = "Upper north-east corner"},
                                          {0}};

static const Setting stack_settings[] = {
    {NUMBER(StackSettings, diameter, "m"), .required = true, .help = "Inner diameter at the top"},
    {NUMBER(StackSettings, exit_speed, "m/s"), .required = true, .help = "Speed of the gas"},
    {NUMBER(StackSettings, temperature, "K"), .help = "Of the gas; by default that of the air"},
    {0}};

static const Setting timetable_settings[] = {
    {PATH(TimetableSettings, file), .shorthand = true, .alternative = true,
     .help = "A table of times and a column of rates for each species; the path alone will do"},
    {TEXT(TimetableSettings, from), .alternative = true,
     .help = "When this rate takes over: a time since the start, or a date and time"},
    {SETTING(TimetableSettings, rate, SETTING_NODE), .help = "Rates by species; none if left out"},
    {0}};

#define FACTORS(member) LIST(FactorSettings, member, .type = SETTING_NUMBER, BETWEEN(0, 1e6))
static const Setting factor_settings[] = {
    {FACTORS(hour), .help = "24 factors, the first for the hour after midnight"},
    {FACTORS(weekday), .help = "7 factors, from Monday"},
    {FACTORS(month), .help = "12 factors, from January"},
    {NUMBER(FactorSettings, utc_offset, "h"), BETWEEN(-14, 14), .fallback = "0",
     .help = "How far the clock of these factors is ahead of the run's"},
    {0}};

const Setting source_settings[] = {
    {TEXT(SourceSettings, name), .help = "A name for messages"},
    {TEXT(SourceSettings, group), .help = "Group whose share at each probe is written"},
    {GROUP(SourceSettings, at, place_settings), .alternative = true,
     .help = "A point, with its height above the ground"},
    {GROUP(SourceSettings, line, line_settings), .alternative = true, .help = "A line"},
    {GROUP(SourceSettings, area, area_settings), .alternative = true, .help = "A rectangle"},
    {GROUP(SourceSettings, volume, volume_settings), .alternative = true, .help = "A box"},
    {PATH(SourceSettings, file), .alternative = true, .help = "A table with a source in each row"},
    {VECTOR(SourceSettings, spread, "m", 2, 2), BETWEEN(0, 1e5), .fallback = "[0, 0]",
     .help = "Horizontal and vertical standard deviation at the release"},
    {GROUP(SourceSettings, stack, stack_settings), .help = "A stack, whose plume rises"},
    {SETTING(SourceSettings, rate, SETTING_NODE),
     .help = "Rates of the whole source by species, such as {SO2: 5} or {SO2: 18 kg/h}"},
    {SETTING(SourceSettings, amount, SETTING_NODE),
     .help = "Amounts by species, released at the start, or evenly up to the end if there is one"},
    {LIST(SourceSettings, timetable, GROUP_ITEM(timetable_settings)),
     .help = "Rates that change, each holding until the next"},
    {TEXT(SourceSettings, start), .help = "A time since the run's start, or a date and time"},
    {TEXT(SourceSettings, end), .help = "When the release stops; by default it goes on"},
    {GROUP(SourceSettings, factors, factor_settings), .help = "Factors on the rates"},
    {0}};

static Status check_point(const Flow *flow, const char *name, Float3 at) {
    const WindGrid *grid = &flow->grid;
    const double *origin = flow->origin;
    if (!grid_contains(grid, at.x, at.y))
        return BAD_INPUT("source %s reaches (%.10g, %.10g), off the grid, which runs from "
                         "(%.10g, %.10g) to (%.10g, %.10g)",
                         name, origin[0] + at.x, origin[1] + at.y, origin[0], origin[1],
                         origin[0] + grid->nx * (double)grid->spacing,
                         origin[1] + grid->ny * (double)grid->spacing);
    if (at.z < 0)
        return BAD_INPUT("source %s is %g m under the ground; heights are above the ground", name,
                         -at.z);
    if (at.z > grid->top)
        return BAD_INPUT("source %s is %g m above the ground, off the grid, whose top is at %g m",
                         name, at.z, grid->top);
    return OK;
}

static Status check_source(const Flow *flow, const char *name, const Source *source) {
    Float3 extent = source->extent;
    const Stack *stack = &source->stack;
    TRY(check_point(flow, name, source->corner));
    TRY(check_point(flow, name, add3(source->corner, extent)));
    if (!source->is_line && (extent.x < 0 || extent.y < 0 || extent.z < 0))
        return BAD_INPUT("source %s has a negative size: its min must lie below its max", name);
    if (length3(extent) == 0 && solid_at(&flow->grid, source->corner))
        return BAD_INPUT("source %s is inside a solid", name);
    if (!(stack->diameter >= 0 && stack->diameter <= 1000 && stack->exit_speed >= 0 &&
          stack->exit_speed <= 1000))
        return BAD_INPUT("the stack of source %s needs a diameter and an exit speed from 0 to 1000",
                         name);
    if (stack->temperature != 0 && !(stack->temperature >= 200 && stack->temperature <= 3000))
        return BAD_INPUT("the stack of source %s is at %g K, but must be from 200 to 3000 K; "
                         "for Celsius, give the unit degC",
                         name, stack->temperature);
    return OK;
}

Status inventory_add_source(Inventory *inventory, const char *name, const char *group,
                            Source source) {
    TRY(check_source(inventory->flow, name, &source));
    if (inventory->count == MOST_SOURCES / 2)
        return BAD_INPUT("there can be at most %d sources", MOST_SOURCES / 2);
    group = group && *group ? group : "other";
    source.group = 0;
    while (source.group < inventory->group_count &&
           strcmp(inventory->groups[source.group], group) != 0)
        source.group++;
    if (source.group == inventory->group_count)
        TRY_APPEND(inventory->arena, inventory->groups, inventory->group_count, group);
    TRY_APPEND(inventory->arena, inventory->sources, inventory->count, source);
    return OK;
}

// `height` is NaN for a place that has its own.
static Status read_point(const Flow *flow, const Place *place, const char *name, double height,
                         Float3 *point) {
    Vector at;
    TRY(place_resolve(place, flow->crs, &at));
    if (at.count != (isnan(height) ? 3 : 2))
        return BAD_CASE(place->node, NULL, "source %s needs %s here", name,
                        isnan(height) ? "x, y and a height above the ground" : "x and y alone");
    at.at[2] = isnan(height) ? at.at[2] : height;
    *point = flow_point(flow, at.at);
    return OK;
}

static Status read_shape(const Flow *flow, const SourceSettings *given, const char *name,
                         Source *source) {
    const Place *first = &given->at, *last = &given->at;
    double height = given->area.node ? given->area.height : NAN;
    if (given->line.node)
        first = &given->line.from, last = &given->line.to;
    else if (given->area.node)
        first = &given->area.min, last = &given->area.max;
    else if (given->volume.node)
        first = &given->volume.min, last = &given->volume.max;
    Float3 end;
    TRY(read_point(flow, first, name, height, &source->corner));
    TRY(read_point(flow, last, name, height, &end));
    source->extent = sub3(end, source->corner);
    source->is_line = given->line.node != NULL;
    return OK;
}

static Status read_source(Inventory *inventory, const SourceSettings *given, size_t number) {
    const StackSettings *stack = &given->stack;
    Source source = {.horizontal_spread = (float)given->spread.at[0],
                     .vertical_spread = (float)given->spread.at[1]};
    if (stack->node)
        source.stack = (Stack){(float)stack->diameter, (float)stack->exit_speed,
                               isnan(stack->temperature) ? 0 : (float)stack->temperature};
    if (given->file)
        return source_table_read(inventory, given, source);
    const char *name = given->name ? arena_format(inventory->arena, "\"%s\"", given->name)
                                   : arena_format(inventory->arena, "%zu", number);
    TRY_MEMORY(name);
    TRY(read_shape(inventory->flow, given, name, &source));
    TRY_AT(given->node, NULL, inventory_add_source(inventory, name, given->group, source));
    return releases_read(inventory, given, name);
}

Status inventory_read(Inventory *inventory, const DispersionSettings *settings) {
    if (settings->sources.count == 0)
        return BAD_CASE(settings->node, "sources", "the case needs a source");
    for (size_t k = 0; k < settings->sources.count; k++)
        TRY(read_source(inventory, &settings->sources.items[k], k + 1));
    if (inventory->release_count == 0)
        warning("no source releases anything during the run");
    return OK;
}
