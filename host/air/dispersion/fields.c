// Works out the values of the variables from the sums over sites.
#include <string.h>

#include "air/dispersion/records.h"

static const double *of_species(const Records *records, const double *sums, size_t species) {
    return sums + species * records->network->site_count;
}

static void add_sites(const double *sites, size_t count, double factor, double *values) {
    for (size_t k = 0; k < count; k++)
        values[k] += factor * sites[k];
}

// Adds `factor` times a run of sites, summed over the members of a quantity.
static void add_members(const Records *records, const Quantity *quantity, const double *sums,
                        size_t first_site, size_t count, double factor, double *values) {
    for (size_t k = 0; k < quantity->member_count; k++)
        add_sites(of_species(records, sums, quantity->members[k]) + first_site, count, factor,
                  values);
}

// The same with what is pending.
static void add_so_far(const Records *records, const Quantity *quantity, const double *sums,
                       size_t first_site, size_t count, double factor, double *values) {
    add_members(records, quantity, sums, first_site, count, factor, values);
    add_members(records, quantity, records->pending, first_site, count, factor, values);
}

void view_add(const Records *records, const View *view, const Quantity *quantity,
              const double *sums, double factor, double *values) {
    const Network *network = records->network;
    size_t first = view->map ? view->map->first_site : network->map_sites;
    size_t end = view->map ? first + view->count : network->sites.receptors.first_ground_site;
    for (; first < end; first += view->count) // a probe has a site for each group and batch
        add_so_far(records, quantity, sums, first, view->count, factor, values);
}

void view_blank_solids(const View *view, double *values) {
    for (size_t k = 0; view->is_solid && k < view->count; k++)
        values[k] = view->is_solid[k] ? NAN : values[k];
}

// The standard error of the mean, from the scatter among the batches of particles.
static void fill_error(const Records *records, const Field *field, double seconds, double *values) {
    const Receptors *all = &records->network->sites.receptors;
    for (uint32_t r = 0; r < all->count; r++) {
        double sum = 0, squares = 0, n = all->batches;
        for (uint32_t batch = 0; batch < all->batches; batch++) {
            double part = 0;
            for (uint32_t group = 0; group < records->network->group_count; group++)
                add_so_far(records, field->quantity, field->average->sums,
                           receptor_site(all, group, batch, r), 1, 1 / seconds, &part);
            sum += part;
            squares += part * part;
        }
        values[r] = sqrt(fmax(n * squares - sum * sum, 0) / (n - 1));
    }
}

static void fill_shares(const Records *records, const Field *field, double *values) {
    const Receptors *all = &records->network->sites.receptors;
    double *totals = memset(records->scratch, 0, all->count * sizeof *totals);
    view_add(records, field->view, field->quantity, field->average->sums, 1, totals);
    for (uint32_t group = 0; group < records->network->group_count; group++, values += all->count) {
        for (uint32_t batch = 0; batch < all->batches; batch++)
            add_so_far(records, field->quantity, field->average->sums,
                       receptor_site(all, group, batch, 0), all->count, 1, values);
        for (uint32_t r = 0; r < all->count; r++)
            values[r] = totals[r] > 0 ? values[r] / totals[r] : NAN;
    }
}

// On a map, the air is that of the lowest height.
static void fill_dose(const Records *records, const Field *field, double *values) {
    const Network *network = records->network;
    const double *sums = records->averages[AVERAGE_OF_RUN].sums;
    const Map *map = field->view->map;
    for (size_t k = 0; k < field->quantity->member_count; k++) {
        size_t s = field->quantity->members[k];
        const struct DoseSettings *dose = &records->mixture->species[s].settings->dose;
        const double *ground = of_species(records, records->on_ground, s);
        if (!dose->node)
            continue;
        if (map) {
            add_so_far(records, &records->quantities[s], sums, map->first_site, map_cells(map),
                       dose->air, values);
            add_sites(ground + map_site(map, network->sites.height_count + 1, 0, 0), map_cells(map),
                      dose->ground, values);
            continue;
        }
        view_add(records, field->view, &records->quantities[s], sums, dose->air, values);
        const Receptors *all = &network->sites.receptors;
        if (all->on_ground)
            add_sites(ground + all->first_ground_site + all->count, all->count, dose->ground,
                      values);
    }
}

void field_fill(const Records *records, const Field *field, double time) {
    const View *view = field->view;
    const Quantity *quantity = field->quantity;
    const double *since_start = records->averages[AVERAGE_OF_RUN].sums;
    double seconds = time - field->average->since;
    double *values = memset(field->variable->values, 0, field->variable->count * sizeof *values);
    int ground = records->network->sites.height_count + (field->kind == FIELD_WET);
    switch (field->kind) {
    case FIELD_MEAN:
        view_add(records, view, quantity, field->average->sums, 1 / seconds, values);
        break;
    case FIELD_MEAN_ERROR:
        fill_error(records, field, seconds, values);
        break;
    case FIELD_INTEGRATED:
        view_add(records, view, quantity, since_start, 1, values);
        break;
    case FIELD_INSTANT:
        add_members(records, quantity, records->instant, view->map->first_site, view->count,
                    1.0 / SITE_SECONDS, values);
        break;
    case FIELD_DRY:
    case FIELD_WET:
        add_so_far(records, quantity, since_start, map_site(view->map, ground, 0, 0),
                   map_cells(view->map), 1, values);
        return;
    case FIELD_DOSE:
        fill_dose(records, field, values);
        return;
    case FIELD_SHARE:
        fill_shares(records, field, values);
        return;
    case FIELD_RELEASED:
        *values = records->released[*quantity->members];
        return;
    case FIELD_TERM:
        *values = records->terms[*quantity->members * TERM_COUNT + field->term];
        return;
    }
    view_blank_solids(view, values);
}
