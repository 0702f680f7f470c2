// What the sources release, and when.
#include "air/dispersion/sources.h"
#include "case/calendar.h"
#include "case/units.h"

Status inventory_time(const Inventory *inventory, const char *text, double *time) {
    if (units_parse(text, "s", time) == OK)
        return OK;
    if (calendar_parse(text, time) != OK)
        return BAD_INPUT("\"%s\" is neither a time since the start, such as \"30 min\", nor a date "
                         "and time, such as 2018-06-21T03:00Z",
                         text);
    *time -= inventory->flow->start;
    return isnan(*time) ? BAD_INPUT("the date %s needs time.start", text) : OK;
}

Status inventory_add_release(Inventory *inventory, Release release) {
    bool instant = release_is_instant(&release), any = false;
    for (size_t s = 0; s < inventory->mixture->count; s++)
        any |= release.amounts[s] > 0;
    if (!any || release.start >= inventory->flow->duration ||
        (instant ? release.start < 0 : release.end <= fmax(release.start, 0)))
        return OK;
    release.start = fmax(release.start, 0);
    release.end = fmin(release.end, inventory->flow->duration);
    inventory->has_instants |= instant;
    TRY_APPEND(inventory->arena, inventory->releases, inventory->release_count, release);
    return OK;
}

static Status check_factors(const Inventory *inventory, const FactorSettings *factors) {
    const struct {
        const char *key;
        size_t given, wanted;
    } lists[] = {{"hour", factors->hour.count, 24},
                 {"weekday", factors->weekday.count, 7},
                 {"month", factors->month.count, 12}};
    for (size_t k = 0; k < COUNT_OF(lists); k++)
        if (lists[k].given != 0 && lists[k].given != lists[k].wanted)
            return BAD_CASE(factors->node, lists[k].key, "%s needs %zu factors, not %zu",
                            lists[k].key, lists[k].wanted, lists[k].given);
    if (isnan(inventory->flow->start))
        return BAD_CASE(factors->node, NULL,
                        "factors follow the calendar, so they need time.start");
    return OK;
}

Status release_read_period(Inventory *inventory, const SourceSettings *settings, Release *release) {
    *release = (Release){(uint32_t)inventory->count - 1, 0, INFINITY, NULL, NULL};
    if (settings->start)
        TRY_AT(settings->node, "start",
               inventory_time(inventory, settings->start, &release->start));
    if (settings->end)
        TRY_AT(settings->node, "end", inventory_time(inventory, settings->end, &release->end));
    if (release->end <= release->start)
        return BAD_CASE(settings->node, "end", "a release must end after its start");
    if (!settings->factors.node)
        return OK;
    inventory->has_factors = true;
    release->factors = &settings->factors;
    return check_factors(inventory, release->factors);
}

// Reads a map from species to rates or amounts, and multiplies them by `factor`.
static Status read_amounts(const Inventory *inventory, const Node *map, const char *name,
                           bool are_rates, double factor, Release *release) {
    const Mixture *mixture = inventory->mixture;
    const char *word = are_rates ? "rate" : "amount";
    double *amounts = NULL;
    TRY_ALLOCATE(inventory->arena, amounts, mixture->count);
    release->amounts = amounts;
    if (map && map->kind != NODE_MAP)
        return BAD_CASE(map, NULL, "the %s of source %s must name its species, such as {%s: 1}",
                        word, name, mixture->species[0].name);
    for (size_t k = 0; map && k < map->count; k++) {
        const Node *item = &map->children[k];
        size_t s = 0;
        TRY(mixture_find(mixture, item, item->key, &s));
        char unit[96];
        snprintf(unit, sizeof unit, "%s%s", mixture->species[s].settings->unit,
                 are_rates ? "/s" : "");
        TRY_AT(item, NULL, units_parse(item->text ? item->text : "", unit, &amounts[s]));
        if (amounts[s] < 0 || amounts[s] > 1e30)
            return BAD_CASE(item, NULL, "source %s has a %s %s of %s: %s", name,
                            amounts[s] < 0 ? "negative" : "too large", word, item->key, item->text);
        amounts[s] *= factor;
    }
    return OK;
}

static Status read_timetable(Inventory *inventory, const SourceSettings *settings, const char *name,
                             Release period) {
    const TimetableSettings *rows = settings->timetable.items;
    size_t count = settings->timetable.count;
    if (count == 1 && rows->file && !rows->rate)
        return timetable_file_read(inventory, rows->file, name, period);
    double until = INFINITY;
    for (size_t k = count; k-- > 0;) {
        Release release = period;
        double from = 0;
        if (rows[k].file)
            return BAD_CASE(rows[k].node, NULL,
                            "a timetable is one file, or a list of times and rates");
        TRY_AT(rows[k].node, "from", inventory_time(inventory, rows[k].from, &from));
        if (from >= until)
            return BAD_CASE(rows[k + 1].node, "from", "the times of a timetable must increase");
        TRY(read_amounts(inventory, rows[k].rate, name, true, 1, &release));
        release.start = fmax(from, period.start);
        release.end = fmin(until, period.end);
        if (release.start < release.end)
            TRY(inventory_add_release(inventory, release));
        until = from;
    }
    return OK;
}

Status releases_read(Inventory *inventory, const SourceSettings *settings, const char *name) {
    Release release;
    if (!!settings->rate + !!settings->amount + (settings->timetable.count > 0) != 1)
        return BAD_CASE(settings->node, NULL, "source %s needs one of: rate, amount, timetable",
                        name);
    if (settings->amount && settings->factors.node)
        return BAD_CASE(settings->node, "factors", "factors go with rates, not with an amount");
    TRY(release_read_period(inventory, settings, &release));
    if (settings->timetable.count > 0)
        return read_timetable(inventory, settings, name, release);
    double factor = settings->amount && settings->end ? 1 / (release.end - release.start) : 1;
    TRY(read_amounts(inventory, settings->rate ? settings->rate : settings->amount, name,
                     settings->rate != NULL, factor, &release));
    if (settings->amount && !settings->end)
        release.end = release.start;
    if (release.start >= inventory->flow->duration || release.end < 0)
        warning("source %s releases nothing during the run", name);
    return inventory_add_release(inventory, release);
}

static double clock_of(const Inventory *inventory, const FactorSettings *factors, double time) {
    return inventory->flow->start + time + 3600 * factors->utc_offset;
}

static double release_factor(const Inventory *inventory, const Release *release, double time) {
    const FactorSettings *factors = release->factors;
    Date date = calendar_date(clock_of(inventory, factors, time));
    return (factors->hour.count ? factors->hour.items[date.hour] : 1) *
           (factors->weekday.count ? factors->weekday.items[date.weekday] : 1) *
           (factors->month.count ? factors->month.items[date.month - 1] : 1);
}

double release_portion(const Inventory *inventory, const Release *release, double from, double to) {
    if (release_is_instant(release))
        return from <= release->start && release->start < to;
    from = fmax(from, release->start);
    to = fmin(to, release->end);
    if (!release->factors)
        return fmax(to - from, 0);
    double portion = 0;
    while (from < to) {
        double clock = clock_of(inventory, release->factors, from);
        double next = fmin(from + 3600 * (floor(clock / 3600 + 1e-6) + 1) - clock, to);
        portion += (next - from) * release_factor(inventory, release, (from + next) / 2);
        from = next;
    }
    return portion;
}
