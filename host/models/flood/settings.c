#include "models/flood/settings.h"

static const Setting grid_settings[] = {
    {GROUP(FloodGridSettings, min, place_settings),
     .help =
         "The south-west corner; by default the terrain's. One coordinate makes a slice along x"},
    {GROUP(FloodGridSettings, max, place_settings), .help = "The north-east corner"},
    {TEXT(FloodGridSettings, spacing), .required = true,
     .help = "The size of a cell. An angle, such as 4 arcmin, makes a grid on the sphere"},
    {0}};

static const Setting nest_settings[] = {
    {GROUP(FloodGridSettings, min, place_settings), .required = true,
     .help = "The south-west corner"},
    {GROUP(FloodGridSettings, max, place_settings), .required = true,
     .help = "The north-east corner"},
    {TEXT(FloodGridSettings, spacing), .required = true,
     .help = "A length or an angle; it is rounded to divide the cells around it"},
    {0}};

static const Setting zone_settings[] = {
    {GROUP(FloodZoneSettings, min, place_settings), .required = true,
     .help = "The south-west corner, before any turn"},
    {GROUP(FloodZoneSettings, max, place_settings), .required = true,
     .help = "The north-east corner"},
    {NUMBER(FloodZoneSettings, spacing, "m"), BETWEEN(1e-9, 1e5), .required = true,
     .help = "Distance between particles"},
    {NUMBER(FloodZoneSettings, turn, "degree"), BETWEEN(-360, 360), .fallback = "0",
     .help = "Turns the box anticlockwise about its middle"},
    {TEXT(FloodZoneSettings, start), .fallback = "0",
     .help = "The time at which its water becomes particles; or auto, shortly before water comes"},
    {NUMBER(FloodZoneSettings, end, "s"), POSITIVE,
     .help = "The time at which the grid takes the water back; by default it never does"},
    {NUMBER(FloodZoneSettings, roughness, "m"), BETWEEN(0, 1e3),
     .help = "Equivalent sand roughness of walls; by default 1 mm, or none if manning is 0"},
    {GROUP(FloodZoneSettings, numerics, sph_numerics_settings), .help = "As in sph"},
    {0}};

static const Setting numerics_settings[] = {
    {NUMBER(FloodNumericsSettings, courant, NULL), BETWEEN(0.01, 1), .fallback = "0.9",
     .help = "Cells that the fastest wave crosses in a step"},
    {0}};

static const Setting time_settings[] = {{NUMBER(FloodTimeSettings, duration, "s"), BETWEEN(0, 1e9),
                                         .above_min = true, .required = true,
                                         .help = "Time to simulate"},
                                        {0}};

static const Setting output_settings[] = {
    {NUMBER(FloodOutputSettings, every, "s"), POSITIVE,
     .help = "Time between maps; by default there is one, at the end"},
    {NUMBER(FloodOutputSettings, arrival_rise, "m"), BETWEEN(1e-9, 1e4),
     .help = "Rise that marks an arrival where there is water already; by default 1 cm, or a "
             "hundredth of the greatest depth if that is less"},
    {NUMBER(FloodOutputSettings, wet_depth, "m"), BETWEEN(1e-7, 1),
     .help = "Thinner water is shown as dry, and a tenth of it does not flow; by default 1 cm, or "
             "1/200 of the finest spacing or of the greatest depth if that is less"},
    {0}};

const Setting flood_settings[] = {
    {INCLUDE(FloodSettings, common, common_settings)},
    {GROUP(FloodSettings, grid, grid_settings), .required = true, .help = "The outermost grid"},
    {NAMED(FloodSettings, nests, nest_settings),
     .help = "Finer grids by name; each lies in the finest grid that holds it"},
    {NAMED(FloodSettings, zones, zone_settings),
     .help = "Boxes by name, in which the water is 3-D particles"},
    {INCLUDE(FloodSettings, scene, water_settings)},
    {GROUP(FloodSettings, earthquake, earthquake_settings),
     .help = "Raises and lowers the ground, and the water on it"},
    {GROUP(FloodSettings, manning, friction_settings),
     .help = "Manning's n of the bed; by default 0.025"},
    {LIST(FloodSettings, walls, GROUP_ITEM(wall_settings)),
     .help = "Sea walls and dikes, whose crest holds at any spacing"},
    {FLAG(FloodSettings, coriolis), .fallback = "true",
     .help = "The turning of the Earth, wherever the latitude is known"},
    {GROUP(FloodSettings, numerics, numerics_settings),
     .help = "The defaults suit every validated case"},
    {GROUP(FloodSettings, time, time_settings), .required = true, .help = "The length of the run"},
    {GROUP(FloodSettings, probes, probe_settings), .help = "Series in time"},
    {NAMED(FloodSettings, sections, section_settings),
     .help = "Lines by name, across which the discharge is recorded with the probes"},
    {GROUP(FloodSettings, loads, load_settings), .help = "On named solids and buildings"},
    {GROUP(FloodSettings, output, output_settings), .help = "Maps"},
    {0}};
