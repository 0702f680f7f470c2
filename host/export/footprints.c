// Buildings as their footprints, each with all that the result holds for it.
#include <math.h>
#include <string.h>

#include "export/gis_file.h"

typedef struct {
    Section *columns;
    size_t column_count;
    Section x, y;      // rings that each end with NaN, or else the middle of each building
    bool has_outlines; // results of the first release have none
} Buildings;

static Status read_buildings(const Dataset *dataset, Buildings *buildings) {
    const char *name = NULL;
    Section column;
    TRY(dataset_read(dataset, "building", NULL, 0, &column));
    TRY_APPEND(dataset->arena, buildings->columns, buildings->column_count, column);
    for (int cursor = 0; (name = dataset_next_variable(dataset, &cursor));) {
        if (dataset_rank(dataset, name) != 1 || !dataset_has_axis(dataset, name, "building"))
            continue;
        TRY(dataset_read(dataset, name, NULL, 0, &column));
        TRY_APPEND(dataset->arena, buildings->columns, buildings->column_count, column);
    }
    bool has = buildings->has_outlines = dataset_has(dataset, "footprint_x");
    if (!has)
        warning("%s holds no footprints, so each building is a point", dataset->path);
    TRY(dataset_read(dataset, has ? "footprint_x" : "building_x", NULL, 0, &buildings->x));
    TRY(dataset_read(dataset, has ? "footprint_y" : "building_y", NULL, 0, &buildings->y));
    size_t count = has ? 0 : buildings->x.count;
    for (size_t k = 0; has && k < buildings->x.count; k++)
        count += isnan(buildings->x.values[k]) != 0;
    return count == column.count && buildings->x.count == buildings->y.count
               ? OK
               : BAD_INPUT("%s: it has %zu footprints for %zu buildings", dataset->path, count,
                           column.count);
}

// Moves `*corner` on to the next building's first.
static OGRGeometryH next_geometry(const Buildings *buildings, size_t *corner) {
    const double *x = buildings->x.values, *y = buildings->y.values;
    OGRGeometryH geometry = OGR_G_CreateGeometry(buildings->has_outlines ? wkbPolygon : wkbPoint);
    if (buildings->has_outlines) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        for (; !isnan(x[*corner]); ++*corner)
            OGR_G_AddPoint_2D(ring, x[*corner], y[*corner]);
        OGR_G_AddGeometryDirectly(geometry, ring);
        OGR_G_CloseRings(geometry);
    } else {
        OGR_G_SetPoint_2D(geometry, 0, x[*corner], y[*corner]);
    }
    ++*corner;
    return geometry;
}

static OGRFieldType field_type(const Section *column) {
    bool is_whole =
        strcmp(column->name, "building") == 0 || strcmp(column->name, "building_id") == 0;
    for (size_t k = 0; is_whole && k < column->count; k++)
        is_whole = isnan(column->values[k]) || (column->values[k] == floor(column->values[k]) &&
                                                fabs(column->values[k]) < 0x1p62);
    return is_whole ? OFTInteger64 : OFTReal;
}

static Status write_footprints(GisFile *gis) {
    const Dataset *dataset = &gis->export->dataset;
    Buildings buildings = {0};
    ResultGrids grids;
    TRY(read_buildings(dataset, &buildings));
    TRY(result_grids_find(dataset, "terrain", &grids));
    if (grids.count == 0)
        return BAD_INPUT("%s: there is no map for its buildings to stand on", dataset->path);
    TRY(gis_file_add_layer(gis, "buildings", grids.items,
                           buildings.has_outlines ? wkbMultiPolygon : wkbPoint));
    const Section *columns = buildings.columns, *end = columns + buildings.column_count;
    for (const Section *column = columns; column < end; column++)
        TRY(gis_file_add_field(gis, column->name, field_type(column)));
    for (size_t k = 0, corner = 0; k < columns->count; k++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(gis->layer));
        for (const Section *column = columns; column < end; column++) {
            int field = OGR_F_GetFieldIndex(feature, column->name);
            if (isnan(column->values[k]))
                OGR_F_SetFieldNull(feature, field);
            else
                OGR_F_SetFieldDouble(feature, field, column->values[k]);
        }
        OGRGeometryH geometry = next_geometry(&buildings, &corner);
        Status status = gis_file_add_feature(gis, feature, geometry);
        OGR_G_DestroyGeometry(geometry);
        TRY(status);
    }
    return OK;
}

Status export_footprints(const Export *export) {
    const Selection *chosen = &export->selection;
    if (export->levels || chosen->time || chosen->height || chosen->slice)
        return BAD_INPUT(
            "%s has one value for each building: leave out --levels, --time, --height and --slice",
            chosen->var);
    return gis_file_write(export, write_footprints);
}
