// The subfaults of an earthquake: read, checked against what they claim, and placed on the grid.
#include "geo/crs.h"
#include "water/earthquake/earthquake.h"
#include "water/earthquake/fault_file.h"

// Rocks differ in rigidity by less than this factor either way, and units of length by more.
static const double moment_slack = 6;
// Mean slip over the root of the area is about 1e-5 to 1e-4 in real earthquakes.
static const double least_strain = 1.5e-6, most_strain = 1.5e-3;
static const double greatest_slip = 200; // m; three times any that is known

static Status make_plane(Arena *arena, const EarthquakeSettings *given, Fault *fault) {
    bool in_degrees = given->at.count == 0;
    double slip = isnan(given->slip) ? seismic_moment(given->magnitude) /
                                           (given->rigidity * given->length * given->width)
                                     : given->slip;
    *fault = (Fault){.path = given->node->source, .in_degrees = in_degrees, .moment = NAN};
    if (slip > greatest_slip)
        return BAD_CASE(given->node, NULL,
                        "a slip of %.3g m on a plane %g m by %g m is beyond any earthquake's; are "
                        "the slip, length and width in the right unit?",
                        slip, given->length, given->width);
    const double values[FAULT_QUANTITIES] = {[FAULT_X] = in_degrees ? given->lon : given->at.at[0],
                                             [FAULT_Y] = in_degrees ? given->lat : given->at.at[1],
                                             [FAULT_DEPTH] = given->depth,
                                             [FAULT_LENGTH] = given->length,
                                             [FAULT_WIDTH] = given->width,
                                             [FAULT_STRIKE] = given->strike,
                                             [FAULT_DIP] = given->dip,
                                             [FAULT_RAKE] = given->rake,
                                             [FAULT_SLIP] = slip,
                                             [FAULT_RISE] = given->rise_time,
                                             [FAULT_FALL] = NAN,
                                             [FAULT_MOMENT] = NAN,
                                             [FAULT_RIGIDITY] = NAN};
    return fault_add(arena, values, given->node->line, fault);
}

static double potency(const Subfault *part) {
    return fabs(part->slip) * part->length * part->width;
}

// The moment that the slip gives, against that which the case, the header or the rows state.
static Status check_moment(const EarthquakeSettings *given, const Fault *fault, double *magnitude) {
    double from_slip = 0, from_rows = 0, area = 0, potencies = 0, most = 0;
    for (const Subfault *part = fault->parts; part < fault->parts + fault->count; part++) {
        from_slip += potency(part) * (isnan(part->rigidity) ? given->rigidity : part->rigidity);
        from_rows += part->moment, potencies += potency(part), most = fmax(most, fabs(part->slip));
        area += part->length * part->width;
    }
    if (!(from_slip > 0))
        return BAD_INPUT("%s: no subfault slips", fault->path);
    double stated = !isnan(fault->moment) ? fault->moment : from_rows > 0 ? from_rows : NAN;
    const double claims[2] = {stated, seismic_moment(given->magnitude)};
    for (int k = 0; k < 2; k++)
        if (fabs(log(from_slip / claims[k])) > log(moment_slack))
            return BAD_INPUT("%s: its slip gives a moment of %.2g N m (magnitude %.1f), but %s "
                             "%.2g N m (%.1f). If the slip is in another unit, give it as \"unit\"",
                             fault->path, from_slip, moment_magnitude(from_slip),
                             k ? "the case gives" : "the file states", claims[k],
                             moment_magnitude(claims[k]));
    if (most > greatest_slip)
        return BAD_INPUT("%s: a slip of %g m is beyond any earthquake's. If the slip is in another "
                         "unit, give it, as in \"unit: cm\"",
                         fault->path, most);
    double strain = potencies / area / sqrt(area);
    if (isnan(stated) && (strain < least_strain || strain > most_strain))
        warning("%s: a mean slip of %.3g m over %.3g km2 is unlike any real earthquake's; is the "
                "slip or the size in the wrong unit?",
                fault->path, potencies / area, area / 1e6);
    *magnitude = moment_magnitude(isnan(stated) ? from_slip : stated);
    return OK;
}

// Rounding may leave a top edge a little above the ground; it is lowered.
static Status check_depths(Fault *fault) {
    for (Subfault *part = fault->parts; part < fault->parts + fault->count; part++) {
        double half = part->width / 2 * sin(part->dip * RADIANS_PER_DEGREE);
        double above = (fault->reference == FAULT_CENTRE ? half : 0) - part->depth;
        if (above > 0.1 * half)
            return BAD_INPUT("%s:%zu: the fault is above the ground: its top edge is %.4g m up. %s",
                             fault->path, part->line, above,
                             part->depth < 0 ? "Depths count downwards"
                                             : "If the depth is that of the top edge, give "
                                               "\"reference: top_centre\"");
        part->depth += fmax(above, 0);
    }
    return OK;
}

// Into the grid's projection, in which north is not quite along y.
static Status project(Arena *arena, const MapGrid *grid, Fault *fault) {
    const double north = 1e-3; // degrees
    size_t count = fault->count;
    double *x = NULL, *y = NULL;
    TRY_ALLOCATE(arena, x, 2 * count);
    TRY_ALLOCATE(arena, y, 2 * count);
    for (size_t k = 0; k < count; k++) {
        x[k] = x[count + k] = fault->parts[k].x;
        y[k] = fault->parts[k].y, y[count + k] = y[k] + north;
    }
    if (crs_transform(CRS_LONGITUDE_LATITUDE, grid->crs, 2 * count, x, y) != OK)
        return BAD_INPUT("the fault is off the grid: latitude %g, longitude %g is too far from it "
                         "for its projection",
                         fault->parts->y, fault->parts->x);
    for (size_t k = 0; k < count; k++) {
        Subfault *part = &fault->parts[k];
        part->x = x[k], part->y = y[k];
        part->strike += atan2(x[count + k] - x[k], y[count + k] - y[k]) / RADIANS_PER_DEGREE;
    }
    return OK;
}

static Status place_fault(Arena *arena, const MapGrid *grid, Fault *fault) {
    if (fault->in_degrees && !grid->crs)
        return BAD_INPUT("a fault placed by latitude and longitude needs \"crs\", or a terrain "
                         "that has a coordinate system");
    if (!fault->in_degrees && grid->on_sphere)
        return BAD_INPUT("the grid is on the sphere, so place the fault by latitude and longitude");
    return fault->in_degrees && !grid->on_sphere ? project(arena, grid, fault) : OK;
}

Status earthquake_read_fault(Arena *arena, const EarthquakeSettings *settings, const MapGrid *grid,
                             Earthquake *earthquake) {
    Fault *fault = &earthquake->fault;
    if (settings->file)
        TRY_AT(settings->node, "file",
               fault_read(arena, settings->file, &settings->format, settings->unit, fault));
    else
        TRY(make_plane(arena, settings, fault));
    if (settings->reference >= 0 || fault->reference < 0)
        fault->reference = settings->reference >= 0 ? settings->reference : FAULT_TOP_CENTRE;
    TRY(check_depths(fault));
    TRY(check_moment(settings, fault, &earthquake->magnitude));
    TRY_AT(settings->node, NULL, place_fault(arena, grid, fault));
    TRY_ALLOCATE(arena, earthquake->sources, fault->count);
    for (size_t k = 0; k < fault->count; k++)
        earthquake->sources[k] =
            dislocation_of(&fault->parts[k], fault->reference, grid->on_sphere);
    earthquake->subfault_count = fault->count;
    return OK;
}
