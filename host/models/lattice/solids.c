#include "models/lattice/solids.h"

#include <string.h>

#include "models/lattice/gas.h"

static Status read_obstacle(Arena *arena, LatticeObstacle *obstacle) {
    const LatticeObstacleSettings *settings = obstacle->settings;
    const ShapeSettings *shape = &settings->common.shape;
    TRY(solid_check_name(&settings->common));
    if (shape_kinds_given(shape) + !!settings->picture.node != 1)
        return BAD_CASE(settings->common.node, NULL,
                        "a solid takes exactly one of: box, circle, polygon, picture");
    if (shape->cylinder.node) // whose section in 2-D is that through its axis
        return BAD_CASE(settings->common.node, "cylinder",
                        "a cylinder needs a 3-D case; on the lattice, use a circle");
    obstacle->shapes = (ShapeSet){.dimensions = 2, .unit = 1};
    if (!settings->picture.node)
        return shapes_add(arena, shape, &obstacle->shapes);
    TRY_AT(settings->picture.node, "file",
           lattice_read_picture(arena, settings->picture.file, &obstacle->picture));
    return OK;
}

Status lattice_read_solids(Arena *arena, const LatticeSettings *settings, LatticeSolids *solids) {
    const LatticeObstacleSettings *given = settings->solids.items;
    solids->count = settings->solids.count;
    TRY_ALLOCATE(arena, solids->obstacles, solids->count);
    for (size_t k = 0; k < solids->count; k++) {
        const char *name = given[k].common.name;
        for (size_t earlier = 0; name && earlier < k; earlier++)
            if (given[earlier].common.name && strcmp(given[earlier].common.name, name) == 0)
                return BAD_CASE(given[k].common.node, "name", "two solids are named \"%s\"", name);
        solids->obstacles[k].settings = &given[k];
        TRY(read_obstacle(arena, &solids->obstacles[k]));
    }
    return OK;
}

static void set_site(const LatticeGrid *grid, uint64_t *plane, int column, int row) {
    plane[plane_index(grid, row, column / LATTICE_WORD_SITES)] |= (uint64_t)1
                                                                  << column % LATTICE_WORD_SITES;
}

static int index_within(double index, int count) { return (int)fmin(fmax(index, 0), count); }

bool lattice_draw_shapes(const LatticeGrid *grid, const ShapeSet *shapes, uint64_t *plane) {
    bool any = false;
    for (const Shape *shape = shapes->shapes; shape < shapes->shapes + shapes->count; shape++) {
        int first_column = index_within(shape->min.x - 1.0, grid->columns);
        int end_column = index_within(shape->max.x + 2.0, grid->columns);
        int first_row = index_within(shape->min.y / LATTICE_ROW_SPACING, grid->whole_rows);
        int end_row = index_within(shape->max.y / LATTICE_ROW_SPACING + 2, grid->whole_rows);
        for (int row = 0; row < grid->rows; row++) {
            int place = whole_row(grid, row);
            if (place < first_row || place >= end_row)
                continue;
            for (int column = first_column; column < end_column; column++) {
                Float3 at = vec3((float)(column + 0.5 * (row & 1)),
                                 (float)(place * LATTICE_ROW_SPACING), 0);
                if (shape_surface(shape, shapes->vertices, at).distance > 0)
                    continue;
                if (!plane)
                    return true;
                set_site(grid, plane, column, row);
                any = true;
            }
        }
    }
    return any;
}

static bool draw_picture(const LatticeGrid *grid, const LatticeObstacle *obstacle,
                         uint64_t *plane) {
    const LatticeBitmap *picture = &obstacle->picture;
    bool dark_is_solid = obstacle->settings->picture.solid == LATTICE_SOLID_DARK, any = false;
    double pixels_per_column = (double)picture->width / grid->columns;
    for (int row = 0; row < grid->rows; row++) {
        size_t from_top = (size_t)((grid->whole_rows - whole_row(grid, row) - 0.5) /
                                   grid->whole_rows * (double)picture->height);
        const bool *is_dark = picture->is_dark + from_top * picture->width;
        for (int column = 0; column < grid->columns; column++) {
            double x = column + 0.25 + 0.5 * (row & 1);
            if (is_dark[(size_t)(x * pixels_per_column)] != dark_is_solid)
                continue;
            set_site(grid, plane, column, row);
            any = true;
        }
    }
    return any;
}

Status lattice_on_any_rank(Ranks *ranks, bool *found) {
    uint32_t any = *found;
    TRY(ranks_max(ranks, &any, 1));
    *found = any;
    return OK;
}

static Status draw_obstacle(Ranks *ranks, const LatticeGrid *grid, const LatticeObstacle *obstacle,
                            uint64_t *plane) {
    bool covers = obstacle->picture.is_dark ? draw_picture(grid, obstacle, plane)
                                            : lattice_draw_shapes(grid, &obstacle->shapes, plane);
    TRY(lattice_on_any_rank(ranks, &covers));
    if (covers)
        return OK;
    return BAD_CASE(obstacle->settings->common.node, NULL,
                    "this solid covers no site: they lie a link apart, from x = 0 to %.1f and from "
                    "y = 0 to %.1f",
                    grid->columns - 0.5, (grid->whole_rows - 1) * LATTICE_ROW_SPACING);
}

// Whether a plane has a site in this word or in one of the eight around it.
static bool is_near(const LatticeGrid *grid, const uint64_t *plane, int row, int word) {
    uint64_t sites = 0;
    for (int up = -1; up <= 1; up++)
        for (int right = -1; right <= 1; right++)
            sites |= plane[plane_index(grid, wrapped(row + up, grid->rows),
                                       wrapped(word + right, grid->words))];
    return sites;
}

// Adds the links that lead from fluid into the sites `own`.
static Status add_links(Arena *arena, const LatticeGrid *grid, const uint64_t *own, int row,
                        int word, LatticeSolids *solids) {
    LatticeSolidLinks links = {plane_index(grid, row, word), {0}};
    bool any = false;
    for (int bit = 0; bit < mini(LATTICE_WORD_SITES, grid->columns - word * LATTICE_WORD_SITES);
         bit++) {
        for (int k = 0; k < LATTICE_DIRECTIONS && !(solids->sites[links.index] >> bit & 1); k++) {
            LatticeSite site = {word * LATTICE_WORD_SITES + bit, row};
            if (!site_move(grid, &site, k, 1) || !site_bit(grid, own, site))
                continue;
            links.sites[k] |= (uint64_t)1 << bit;
            any = true;
        }
    }
    if (any)
        TRY_APPEND(arena, solids->links, solids->link_count, links);
    return OK;
}

// `own` is a plane to work in.
static Status place_named(Arena *arena, Ranks *ranks, const LatticeGrid *grid,
                          LatticeObstacle *obstacle, uint64_t *own, LatticeSolids *solids) {
    memset(own, 0, lattice_plane_words(grid) * sizeof *own);
    TRY(draw_obstacle(ranks, grid, obstacle, own));
    for (size_t index = 0; index < lattice_plane_words(grid); index++) {
        own[index] &= ~solids->sites[index];
        solids->sites[index] |= own[index];
    }
    obstacle->first_link = solids->link_count;
    solids->any_named = true;
    for (int row = grid->own_first; row < grid->own_end; row++)
        for (int word = 0; word < grid->words; word++)
            if (is_near(grid, own, row, word))
                TRY(add_links(arena, grid, own, row, word, solids));
    obstacle->end_link = solids->link_count;
    return OK;
}

Status lattice_place_solids(Arena *arena, Ranks *ranks, const LatticeGrid *grid,
                            LatticeSolids *solids) {
    if (solids->count == 0)
        return OK;
    uint64_t *own = NULL;
    TRY_ALLOCATE(arena, solids->sites, lattice_plane_words(grid));
    TRY_ALLOCATE(arena, solids->near_solid, (size_t)grid->rows);
    for (size_t k = 0; k < solids->count; k++) {
        LatticeObstacle *obstacle = &solids->obstacles[k];
        bool named = obstacle->settings->common.name;
        if (named && !own)
            TRY_ALLOCATE(arena, own, lattice_plane_words(grid));
        TRY(named ? place_named(arena, ranks, grid, obstacle, own, solids)
                  : draw_obstacle(ranks, grid, obstacle, solids->sites));
    }
    bool any_fluid = false;
    for (int row = 0; row < grid->rows; row++) {
        for (int word = 0; word < grid->words; word++) {
            solids->near_solid[row] |= is_near(grid, solids->sites, row, word);
            any_fluid |= solids->sites[plane_index(grid, row, word)] !=
                         low_bits(grid->columns - word * LATTICE_WORD_SITES);
        }
    }
    TRY(lattice_on_any_rank(ranks, &any_fluid));
    if (!any_fluid)
        return BAD_CASE(solids->obstacles[solids->count - 1].settings->common.node, NULL,
                        "the solids leave no site for the gas");
    return OK;
}
