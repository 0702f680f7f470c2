#include "geo/terrain.h"

#include "base/taken.h"
#include "case/units.h"
#include "geo/crs.h"

enum { POSITIVE_UP, POSITIVE_DOWN };
enum { MOST_SAMPLES_ACROSS = 8 };
static const double deepest_sea = -11500, highest_peak = 9000;

static const Setting tile_settings[] = {
    {PATH(TileSettings, file), .required = true, .shorthand = true,
     .help = "One file; its name alone will do"},
    {CHOICE(TileSettings, positive, "up", "down"), .help = "For this file alone"},
    {TEXT(TileSettings, crs), .help = "For this file alone"},
    {NUMBER(TileSettings, no_data, NULL), BETWEEN(-1e30, 1e30), .help = "For this file alone"},
    {TEXT(TileSettings, unit), .help = "For this file alone"},
    {TEXT(TileSettings, variable), .help = "For this file alone"},
    {INTEGER(TileSettings, band), BETWEEN(1, 1e6), .help = "For this file alone"},
    {INCLUDE(TileSettings, format, table_format_settings)},
    {0}};

const Setting terrain_settings[] = {
    {LIST(TerrainSettings, file, GROUP_ITEM(tile_settings)), .alternative = true, .shorthand = true,
     .help = "Rasters, or tables of x, y and z; earlier ones take priority"},
    {LIST(TerrainSettings, profile, VECTOR_ITEM("m", 2, 2)), .alternative = true,
     .help = "Points [x, z] of ground that does not vary with y"},
    {NUMBER(TerrainSettings, elevation, "m"), .alternative = true, .help = "Height of flat ground"},
    {CHOICE(TerrainSettings, positive, "up", "down"), .fallback = "up",
     .help = "Whether values are heights (up) or depths (down)"},
    {TEXT(TerrainSettings, crs),
     .help = "Coordinate system of every file, in place of its own; or \"local\" for plain metres"},
    {NUMBER(TerrainSettings, no_data, NULL), BETWEEN(-1e30, 1e30),
     .help = "A value that marks gaps, such as -999, if the files do not declare it"},
    {TEXT(TerrainSettings, unit),
     .help = "Unit of the heights, such as ft, in place of the files' own"},
    {TEXT(TerrainSettings, variable), .help = "The variable to read, in files that hold several"},
    {INTEGER(TerrainSettings, band), BETWEEN(1, 1e6),
     .help = "The band to read; by default the first"},
    {INCLUDE(TerrainSettings, format, table_format_settings)},
    {0}};

static double sign_of(int positive) { return positive == POSITIVE_DOWN ? -1 : 1; }

static void note_height(Terrain *terrain, double height) {
    terrain->lowest = height < terrain->lowest ? height : terrain->lowest;
    terrain->highest = height > terrain->highest ? height : terrain->highest;
}

static Status read_profile(Arena *arena, const TerrainSettings *settings, double sign,
                           Terrain *terrain) {
    Series *profile = &terrain->profile;
    profile->count = settings->profile.count;
    if (profile->count < 2)
        return BAD_CASE(settings->node, "profile", "a profile needs two points or more");
    TRY_ALLOCATE(arena, profile->at, profile->count);
    TRY_ALLOCATE(arena, profile->values, profile->count);
    for (size_t k = 0; k < profile->count; k++) {
        profile->at[k] = settings->profile.items[k].at[0];
        profile->values[k] = sign * settings->profile.items[k].at[1];
        note_height(terrain, profile->values[k]);
        if (k > 0 && profile->at[k] < profile->at[k - 1])
            return BAD_CASE(settings->node, "profile",
                            "x goes back from %g to %g along the profile", profile->at[k - 1],
                            profile->at[k]);
    }
    terrain->min[0] = profile->at[0];
    terrain->max[0] = profile->at[profile->count - 1];
    return OK;
}

Status terrain_check_height(const char *path, double height) {
    if (height < deepest_sea || height > highest_peak)
        return BAD_INPUT("%s: it has a height of %g m. If that marks gaps, give it as \"no_data\" "
                         "beside \"file\"",
                         path, height);
    return OK;
}

// A file, with the keys of the whole terrain wherever it has none of its own.
typedef struct {
    RasterSource source;
    const char *unit;
    int positive; // -1 if the case does not say
} Tile;

static Tile settle_tile(const TerrainSettings *all, const TileSettings *own, const char *crs,
                        bool on_sphere) {
    bool has_format = own->format.columns.count > 0 || own->format.encoding;
    const double *no_data = isnan(own->no_data) ? &all->no_data : &own->no_data;
    return (Tile){
        {own->file, own->crs ? own->crs : all->crs, isnan(*no_data) ? NULL : no_data,
         own->variable ? own->variable : all->variable, (int)(own->band ? own->band : all->band),
         on_sphere, has_format ? &own->format : &all->format, crs},
        own->unit ? own->unit : all->unit,
        own->positive >= 0 || !node_member(all->node, "positive") ? own->positive : all->positive};
}

// From the file's values to heights in metres.
static Status find_factor(const Tile *tile, RasterMeaning meaning, float *factor) {
    const char *path = tile->source.path;
    bool has_system = !isnan(meaning.vertical_scale);
    Conversion metres = {has_system ? fabs(meaning.vertical_scale) : 1, 0};
    if (meaning.is_picture && !tile->source.band)
        return BAD_INPUT("%s: this is a colour picture, not heights. If one band does hold them, "
                         "give its \"band\"",
                         path);
    if (tile->unit) {
        TRY(units_conversion(tile->unit, "m", &metres));
        metres.scale = raster_rescale(meaning, metres.scale);
    } else if (meaning.unit && units_conversion(meaning.unit, "m", &metres) != OK && !has_system)
        warning("%s: its heights are in \"%s\", which is no known length; they are taken as metres",
                path, meaning.unit);
    else if (!meaning.unit && !has_system && meaning.is_in_feet)
        warning("%s: its map is in feet, but its heights have no unit and are taken as metres. "
                "Beside \"file\", add \"unit: ft\" or \"unit: m\"",
                path);
    if (meaning.is_grey && !tile->unit && !tile->source.band)
        warning("%s holds only bytes, as a grey picture does, and they are taken as metres. If "
                "they are, add \"unit: m\" beside \"file\"",
                path);
    bool is_depth = meaning.vertical_scale < 0 || meaning.is_depth;
    double sign = tile->positive < 0 && is_depth ? -1 : sign_of(tile->positive);
    if (meaning.seems_depth && sign > 0)
        warning("%s seems to hold depths, but is read as heights; if so, add \"positive: down\"",
                path);
    *factor = (float)(sign * metres.scale);
    taken_note(path, "%s, in units of %.7g m", sign > 0 ? "heights" : "depths", metres.scale);
    return OK;
}

static void widen(Terrain *terrain, const double min[2], const double max[2], double resolution) {
    bool first = terrain->raster_count + terrain->map_count == 1;
    for (int a = 0; a < 2; a++) {
        terrain->min[a] = first ? min[a] : fmin(terrain->min[a], min[a]);
        terrain->max[a] = first ? max[a] : fmax(terrain->max[a], max[a]);
    }
    terrain->resolution = fmin(terrain->resolution, resolution);
}

// The domain between its corners, and a little more.
static Status find_part(const void *context, const char *crs, Rectangle *part) {
    const Place *corners = context;
    Vector at[2];
    for (int k = 0; k < 2; k++)
        TRY(place_resolve(&corners[k], crs, &at[k]));
    for (int a = 0; a < 2; a++) {
        double margin = 0.05 * fmax(at[1].at[0] - at[0].at[0], at[1].at[1] - at[0].at[1]);
        part->min[a] = at[0].at[a] - margin, part->max[a] = at[1].at[a] + margin;
    }
    return OK;
}

// Of a file that is too large. A case without a projection takes that of its corner.
static Status read_part(Arena *arena, Tile tile, const Place corners[2], Terrain *terrain,
                        Raster *raster) {
    Rectangle part;
    if (!corners[0].node || !corners[1].node)
        return BAD_INPUT("%s: this raster is too large to use whole, so give the case's extent",
                         tile.source.path);
    if (!terrain->crs && corners->at.count == 0 && !isnan(corners->lon))
        TRY(crs_local(arena, corners->lon, corners->lat, &terrain->crs));
    TRY(find_part(corners, terrain->crs, &part));
    return raster_read_part(arena, tile.source, terrain->crs, part, false, raster);
}

static void note_range(const char *path, const Raster *raster) {
    float low = INFINITY, high = -INFINITY;
    for (size_t cell = 0; cell < raster->size[0] * raster->size[1]; cell++) {
        low = raster->values[cell] < low ? raster->values[cell] : low;
        high = raster->values[cell] > high ? raster->values[cell] : high;
    }
    taken_note(path, "ground from %.6g to %.6g m, over x %.10g to %.10g m and y %.10g to %.10g m",
               low, high, raster->min[0], raster->max[0], raster->min[1], raster->max[1]);
}

static Status take_tile(Tile tile, Raster *raster, Terrain *terrain) {
    float factor = 1;
    TRY(find_factor(&tile, raster->meaning, &factor));
    for (size_t cell = 0; cell < raster->size[0] * raster->size[1]; cell++) {
        raster->values[cell] *= factor;
        note_height(terrain, raster->values[cell]);
    }
    TRY(terrain_check_height(tile.source.path, terrain->highest));
    TRY(terrain_check_height(tile.source.path, terrain->lowest));
    note_range(tile.source.path, raster);
    widen(terrain, raster->min, raster->max, fmin(raster->step[0], raster->step[1]));
    return OK;
}

static Status read_tile(Arena *arena, Tile tile, const Place corners[2], Terrain *terrain) {
    Raster *raster = &terrain->rasters[terrain->raster_count++];
    TRY(raster_try_read(arena, tile.source, corners[0].node && corners[1].node ? find_part : NULL,
                        corners, &terrain->crs, raster));
    if (raster->is_too_large)
        TRY(read_part(arena, tile, corners, terrain, raster));
    TRY(take_tile(tile, raster, terrain));
    if (raster->gap_count > 0)
        warning("%s: %zu cells have no data; where no other file covers them, they are filled from "
                "their surroundings",
                tile.source.path, raster->gap_count);
    return OK;
}

static Status read_tile_within(Arena *arena, Tile tile, Rectangle part, Terrain *terrain) {
    Raster *raster = &terrain->rasters[terrain->raster_count];
    if (!terrain->crs) {
        RasterMap map;
        TRY(raster_map_open(arena, tile.source, &terrain->crs, &map));
    }
    TRY(raster_read_part(arena, tile.source, terrain->crs, part, true, raster));
    if (!raster->values)
        return OK;
    terrain->raster_count++;
    return take_tile(tile, raster, terrain);
}

static Status open_tile(Arena *arena, Tile tile, Terrain *terrain) {
    RasterMap *map = &terrain->maps[terrain->map_count++];
    TRY(raster_map_open(arena, tile.source, &terrain->crs, map));
    TRY(find_factor(&tile, map->meaning, &map->factor));
    Rectangle extent = map->inner;
    if (tile.source.on_sphere && terrain->map_count > 1) {
        double middle = (extent.min[0] + extent.max[0]) / 2;
        double turns = longitude_near(middle, (terrain->min[0] + terrain->max[0]) / 2) - middle;
        extent.min[0] += turns, extent.max[0] += turns;
    }
    widen(terrain, extent.min, extent.max, fmin(map->resolution[0], map->resolution[1]));
    return OK;
}

// All but the files.
static Status begin_terrain(Arena *arena, const TerrainSettings *settings, const Node *crs,
                            Terrain *terrain) {
    *terrain = (Terrain){.min = {-INFINITY, -INFINITY},
                         .max = {INFINITY, INFINITY},
                         .lowest = INFINITY,
                         .highest = -INFINITY,
                         .resolution = INFINITY,
                         .node = settings->node};
    if (crs && crs->text)
        TRY_AT(crs, NULL, crs_parse_metric(arena, crs->text, &terrain->crs));
    if (settings->file.count > 0)
        return OK;
    if (settings->unit || settings->variable || settings->band)
        return BAD_CASE(settings->node, NULL, "unit, variable and band go with a file");
    warn_no_effect(settings->node, "crs", "the terrain has no file");
    warn_no_effect(settings->node, "no_data", "the terrain has no file");
    table_format_warn_unused(&settings->format);
    double sign = sign_of(settings->positive);
    if (settings->node && isnan(settings->elevation))
        return read_profile(arena, settings, sign, terrain);
    note_height(terrain, settings->node ? sign * settings->elevation : 0);
    return OK;
}

Status terrain_read(Arena *arena, const TerrainSettings *settings, const Node *crs,
                    const Place corners[2], Terrain *terrain) {
    const TileSettings *tiles = settings->file.items;
    TRY(begin_terrain(arena, settings, crs, terrain));
    TRY_ALLOCATE(arena, terrain->rasters, settings->file.count);
    for (size_t k = 0; k < settings->file.count; k++)
        TRY_AT(tiles[k].node, "file",
               read_tile(arena, settle_tile(settings, &tiles[k], terrain->crs, false), corners,
                         terrain));
    return OK;
}

// The share of the part where no file has a height.
static double share_missed(const Terrain *terrain, Rectangle part) {
    enum { ACROSS = 32 };
    int missed = 0;
    for (int k = 0; k < ACROSS * ACROSS; k++) {
        int row = k / ACROSS;
        double x = part.min[0] + (k % ACROSS + 0.5) / ACROSS * (part.max[0] - part.min[0]);
        double y = part.min[1] + (row + 0.5) / ACROSS * (part.max[1] - part.min[1]);
        bool is_covered = false;
        for (size_t tile = 0; tile < terrain->raster_count; tile++)
            is_covered |= raster_covers(&terrain->rasters[tile], x, y);
        missed += !is_covered;
    }
    return missed / (double)(ACROSS * ACROSS);
}

Status terrain_read_within(Arena *arena, const TerrainSettings *settings, const Node *crs,
                           Rectangle part, Terrain *terrain) {
    const TileSettings *tiles = settings->file.items;
    TRY(begin_terrain(arena, settings, crs, terrain));
    TRY_ALLOCATE(arena, terrain->rasters, settings->file.count);
    Rectangle wider = part;
    for (int a = 0; a < 2; a++) {
        double margin = 0.05 * (part.max[a] - part.min[a]);
        wider.min[a] -= margin, wider.max[a] += margin;
    }
    for (size_t k = 0; k < settings->file.count; k++)
        TRY_AT(tiles[k].node, "file",
               read_tile_within(arena, settle_tile(settings, &tiles[k], terrain->crs, false), wider,
                                terrain));
    double missed = settings->file.count > 0 ? share_missed(terrain, part) : 0;
    if (missed > 0.25)
        return BAD_CASE(settings->node, NULL, "the terrain has no heights for %.0f%% of the domain",
                        100 * missed);
    if (missed > 0)
        node_warning(settings->node, NULL,
                     "the terrain has no heights for %.2g%% of the domain; they are filled from "
                     "their surroundings",
                     100 * missed);
    return OK;
}

Status terrain_open(Arena *arena, const TerrainSettings *settings, const Node *crs, bool on_sphere,
                    Terrain *terrain) {
    const TileSettings *tiles = settings->file.items;
    if (on_sphere && crs && crs->text)
        return BAD_CASE(crs, NULL, "a grid whose spacing is an angle has no crs; leave one out");
    if (on_sphere && settings->profile.count > 0)
        return BAD_CASE(settings->node, "profile", "a profile needs a grid in metres");
    TRY(begin_terrain(arena, settings, crs, terrain));
    if (on_sphere)
        terrain->crs = CRS_LONGITUDE_LATITUDE;
    TRY_ALLOCATE(arena, terrain->maps, settings->file.count);
    for (size_t k = 0; k < settings->file.count; k++)
        TRY_AT(
            tiles[k].node, "file",
            open_tile(arena, settle_tile(settings, &tiles[k], terrain->crs, on_sphere), terrain));
    if (on_sphere && terrain->map_count > 0) {
        terrain->max[0] = fmin(terrain->max[0], terrain->min[0] + 360);
        terrain->min[1] = fmax(terrain->min[1], -90), terrain->max[1] = fmin(terrain->max[1], 90);
    }
    return OK;
}

static double distance_outside(const Raster *raster, double x, double y) {
    return fmax(fmax(fmax(raster->min[0] - x, x - raster->max[0]),
                     fmax(raster->min[1] - y, y - raster->max[1])),
                0);
}

static const Raster *raster_for(const Terrain *terrain, double x, double y) {
    const Raster *nearest = terrain->rasters;
    double least = INFINITY;
    for (size_t k = 0; terrain->raster_count > 1 && k < terrain->raster_count; k++) {
        const Raster *raster = &terrain->rasters[k];
        if (raster_covers(raster, x, y))
            return raster;
        double outside = distance_outside(raster, x, y);
        if (outside < least)
            least = outside, nearest = raster;
    }
    return nearest;
}

double terrain_height(const Terrain *terrain, double x, double y) {
    if (terrain->raster_count > 0)
        return raster_value(raster_for(terrain, x, y), x, y);
    return terrain->profile.count > 0 ? series_value(&terrain->profile, x) : terrain->lowest;
}

double terrain_mean_height(const Terrain *terrain, double x, double y, double width) {
    int samples = (int)fmin(fmax(round(width / terrain->resolution), 1), MOST_SAMPLES_ACROSS);
    double sum = 0;
    for (int j = 0; j < samples; j++)
        for (int i = 0; i < samples; i++)
            sum += terrain_height(terrain, x + width * ((i + 0.5) / samples - 0.5),
                                  y + width * ((j + 0.5) / samples - 0.5));
    return sum / (samples * samples);
}

// Several files may span a rectangle and still leave part of it out.
static void warn_of_holes(const Terrain *terrain, const double min[2], const double max[2],
                          double slack) {
    enum { ACROSS = 64 };
    double farthest = 0, at[2] = {0, 0};
    int missed = 0;
    for (int j = 0; j < ACROSS; j++)
        for (int i = 0; i < ACROSS; i++) {
            double x = min[0] + (max[0] - min[0]) * (i + 0.5) / ACROSS,
                   y = min[1] + (max[1] - min[1]) * (j + 0.5) / ACROSS;
            const Raster *raster = raster_for(terrain, x, y);
            double outside = distance_outside(raster, x, y);
            missed += outside > fmax(slack, raster->step[0]);
            if (outside > farthest)
                farthest = outside, at[0] = x, at[1] = y;
        }
    if (missed > 0)
        warning("no terrain file covers %.2g%% of the domain, as at (%.10g, %.10g); the edge of "
                "the nearest is carried over it",
                100.0 * missed / (ACROSS * ACROSS), at[0], at[1]);
}

Status terrain_require_cover(const Terrain *terrain, const double min[2], const double max[2],
                             double slack) {
    if (terrain->raster_count > 0)
        slack = fmax(slack, terrain->resolution);
    for (int a = 0; a < 2; a++)
        if (min[a] < terrain->min[a] - slack || max[a] > terrain->max[a] + slack)
            return BAD_INPUT(
                "%c runs from %.10g to %.10g m, but the terrain covers only %.10g to %.10g m",
                "xy"[a], min[a], max[a], terrain -> min[a], terrain -> max[a]);
    if (terrain->raster_count > 1)
        warn_of_holes(terrain, min, max, slack);
    return OK;
}
