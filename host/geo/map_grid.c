#include "geo/map_grid.h"

Status map_grid_place(const MapGrid *grid, const Place *place, double at[2]) {
    Vector given;
    TRY(place_resolve(place, grid->crs, &given));
    if (given.count < 2)
        return BAD_CASE(place->node, NULL, "this place needs two coordinates, or lat and lon");
    if (grid->on_sphere && !(fabs(given.at[0]) <= 360 && fabs(given.at[1]) <= 90))
        return BAD_CASE(place->node, NULL,
                        "the grid is on the sphere, so give this place as {lat: .., lon: ..}");
    at[0] = map_grid_unwrap(grid, given.at[0]);
    at[1] = given.at[1];
    return OK;
}
