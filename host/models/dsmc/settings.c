#include "models/dsmc/settings.h"

typedef struct DsmcGridSettings GridSettings;
typedef struct DsmcTimeSettings TimeSettings;
typedef struct DsmcOutputSettings OutputSettings;

#define NUMBER_ITEM(units) .type = SETTING_NUMBER, .unit = (units)

// clang-format off
#define SIGNAL_SETTINGS(units) \
    {NUMBER(DsmcSignalSettings, mean, units), .alternative = true, .shorthand = true, \
     .help = "A steady value, or the middle of an oscillation; the number alone will do"}, \
    {LIST(DsmcSignalSettings, values, NUMBER_ITEM(units)), .alternative = true, \
     .help = "Values to interpolate between"}, \
    {LIST(DsmcSignalSettings, times, NUMBER_ITEM("s")), .help = "The times of the values"}, \
    {PATH(DsmcSignalSettings, file), .alternative = true, .help = "A table of times and values"}, \
    {INCLUDE(DsmcSignalSettings, format, table_format_settings)}, \
    {TEXT(DsmcSignalSettings, column), .help = "The table's column, if it has several"}, \
    {NUMBER(DsmcSignalSettings, amplitude, units), .is_difference = true, \
     .help = "Amplitude of a sine wave that is added"}, \
    {NUMBER(DsmcSignalSettings, period, "s"), POSITIVE, .help = "Period of the sine wave"}, \
    {NUMBER(DsmcSignalSettings, phase, "degree"), .help = "Phase of the sine wave at the start"}
// clang-format on

static const Setting density_settings[] = {SIGNAL_SETTINGS("m-3"), {0}};
static const Setting pressure_settings[] = {SIGNAL_SETTINGS("Pa"), {0}};
static const Setting speed_settings[] = {SIGNAL_SETTINGS("m/s"), {0}};
static const Setting flux_settings[] = {SIGNAL_SETTINGS("m-2 s-1"), {0}};
static const Setting mass_flux_settings[] = {SIGNAL_SETTINGS("kg m-2 s-1"), {0}};
static const Setting temperature_settings[] = {SIGNAL_SETTINGS("K"), {0}};
static const Setting wall_temperature_settings[] = {
    SIGNAL_SETTINGS("K"),
    {LIST(DsmcSignalSettings, x, NUMBER_ITEM("m")),
     .help = "The places of the values; with times too, list every place for each time in turn"},
    {LIST(DsmcSignalSettings, y, NUMBER_ITEM("m")), .help = "The same along y"},
    {LIST(DsmcSignalSettings, z, NUMBER_ITEM("m")), .help = "The same along z"},
    {0}};

static const Setting molecule_settings[] = {
    {NUMBER(DsmcMoleculeSettings, mass, "kg"), BETWEEN(1e-28, 1e-18), .help = "Mass of a molecule"},
    {NUMBER(DsmcMoleculeSettings, diameter, "m"), BETWEEN(1e-12, 1e-6),
     .help = "Diameter at the reference temperature; by default from the viscosity"},
    {NUMBER(DsmcMoleculeSettings, viscosity, "Pa s"), BETWEEN(1e-9, 1),
     .help = "Viscosity at the reference temperature"},
    {NUMBER(DsmcMoleculeSettings, reference_temperature, "K"), BETWEEN(1e-3, 1e6),
     .help = "Where the diameter or viscosity holds; by default 273.15 K"},
    {NUMBER(DsmcMoleculeSettings, omega, NULL), BETWEEN(0.5, 1),
     .help = "Viscosity grows as this power of temperature (vhs, vss)"},
    {NUMBER(DsmcMoleculeSettings, alpha, NULL), BETWEEN(1, 3), .help = "Scattering exponent (vss)"},
    {NUMBER(DsmcMoleculeSettings, rotational_degrees, NULL),
     .help = "Degrees of freedom of rotation: 0 for an atom, 2 for a linear molecule"},
    {NUMBER(DsmcMoleculeSettings, rotational_collisions, NULL), BETWEEN(1, 1e9),
     .help = "One collision in this many exchanges a molecule's rotational energy; by default 5"},
    {0}};

static const Setting component_settings[] = {
    {NUMBER(DsmcComponentSettings, fraction, NULL), BETWEEN(0, 1), .required = true,
     .shorthand = true, .help = "Share of the molecules; the number alone will do for a named gas"},
    {INCLUDE(DsmcComponentSettings, molecule, molecule_settings)},
    {0}};

static const Setting gas_settings[] = {
    {TEXT(DsmcGasSettings, species), .shorthand = true,
     .help = "A named gas, such as argon, helium, nitrogen or air"},
    {NAMED(DsmcGasSettings, mixture, component_settings), .help = "Several species, by name"},
    {CHOICE(DsmcGasSettings, collisions, "hard_sphere", "vhs", "vss", "none"),
     .help = "By default each species has the first of vss, vhs and hard_sphere that it can"},
    {INCLUDE(DsmcGasSettings, molecule, molecule_settings)},
    {0}};

static const Setting fraction_settings[] = {
    {NUMBER(DsmcFractionSettings, fraction, NULL), BETWEEN(0, 1), .required = true,
     .shorthand = true, .help = "Share of the molecules; the number alone will do"},
    {0}};

static const Setting gather_settings[] = {
    {LIST(DsmcGatherSettings, at, .type = SETTING_TEXT), .shorthand = true,
     .help = "Sides and named solids at which the cells are narrowest; the list alone will do"},
    {LIST(DsmcGatherSettings, x, NUMBER_ITEM("m")), .help = "More such places along x"},
    {LIST(DsmcGatherSettings, y, NUMBER_ITEM("m")), .help = "The same along y"},
    {LIST(DsmcGatherSettings, z, NUMBER_ITEM("m")), .help = "The same along z"},
    {NUMBER(DsmcGatherSettings, ratio, NULL), BETWEEN(1, 1000), .fallback = "4",
     .help = "Width of the cells that are furthest from them, over that of the narrowest"},
    {0}};

static const Setting grid_settings[] = {
    {VECTOR(GridSettings, cells, NULL, 2, 3), BETWEEN(1, 65536), .required = true,
     .help = "Number of cells along each axis"},
    {VECTOR(GridSettings, stretch, NULL, 2, 3), BETWEEN(-1, 1),
     .help = "Along each axis, a cell is exp(stretch) times as wide as the one before"},
    {GROUP(GridSettings, gather, gather_settings), .help = "Narrower cells at walls and bodies"},
    {CHOICE(GridSettings, partners, "near", "any"), .fallback = "near",
     .help = "Whom a molecule collides with in a cell that is wider than the mean free path"},
    {0}};

static const Setting state_settings[] = {
    {NUMBER(DsmcStateSettings, number_density, "m-3"), BETWEEN(0, 1e30),
     .help = "Molecules in a unit of volume"},
    {NUMBER(DsmcStateSettings, pressure, "Pa"), BETWEEN(0, 1e10),
     .help = "Pressure, in place of the density"},
    {NUMBER(DsmcStateSettings, temperature, "K"), BETWEEN(1e-3, 1e6), .help = "Temperature"},
    {NUMBER(DsmcStateSettings, rotational_temperature, "K"), BETWEEN(0, 1e6),
     .help = "Temperature of rotation, if it differs"},
    {VECTOR(DsmcStateSettings, velocity, "m/s", 2, 3), BETWEEN(-1e6, 1e6), .help = "Mean velocity"},
    {NAMED(DsmcStateSettings, fractions, fraction_settings),
     .help = "Shares of the species, if not those of the mixture"},
    {0}};

static const Setting region_settings[] = {{INCLUDE(DsmcRegionSettings, shape, shape_settings)},
                                          {INCLUDE(DsmcRegionSettings, state, state_settings)},
                                          {0}};

static const Setting initial_settings[] = {
    {INCLUDE(DsmcInitialSettings, state, state_settings)},
    {LIST(DsmcInitialSettings, regions, GROUP_ITEM(region_settings)),
     .help = "Shapes whose gas differs in the keys that they give; a later one covers an earlier"},
    {0}};

static const Setting sticking_settings[] = {
    {NUMBER(DsmcStickingSettings, chance, NULL), BETWEEN(0, 1), .required = true, .shorthand = true,
     .help = "Share of the molecules that stay; the number alone will do"},
    {LIST(DsmcStickingSettings, species, .type = SETTING_TEXT),
     .help = "The species that stick; by default all"},
    {0}};

static const Setting emission_settings[] = {
    {GROUP(DsmcEmissionSettings, flux, flux_settings), .alternative = true,
     .help = "Molecules from a unit of area in a second"},
    {GROUP(DsmcEmissionSettings, mass_flux, mass_flux_settings), .alternative = true,
     .help = "Mass from a unit of area in a second"},
    {GROUP(DsmcEmissionSettings, vapour_pressure, pressure_settings), .alternative = true,
     .help = "Pressure of the gas at which as much would stick as evaporates"},
    {NAMED(DsmcEmissionSettings, fractions, fraction_settings),
     .help = "Shares of the species, if not those of the mixture"},
    {0}};

static const Setting heat_transfer_settings[] = {
    {CHOICE(DsmcHeatTransferSettings, kind, "bulk"), .alternative = true, .shorthand = true,
     .help = "Against the bulk temperature of each section of a duct; the word alone will do"},
    {GROUP(DsmcHeatTransferSettings, reference, temperature_settings), .alternative = true,
     .help = "Against this temperature of the gas"},
    {0}};

static const Setting wall_settings[] = {
    {GROUP(DsmcWallSettings, temperature, wall_temperature_settings),
     .help = "Temperature; by default that of the initial gas, or else of the first reservoir"},
    {LIST(DsmcWallSettings, velocity, GROUP_ITEM(speed_settings)),
     .help = "Velocity with which the surface slides along itself"},
    {NUMBER(DsmcWallSettings, accommodation, NULL), BETWEEN(0, 1), .fallback = "1",
     .help = "Share of the molecules that leave diffusely; the rest are mirrored"},
    {NUMBER(DsmcWallSettings, energy_accommodation, NULL), BETWEEN(0, 1), .fallback = "1",
     .help = "Share of the way to the wall's energy that a diffuse reflection goes"},
    {GROUP(DsmcWallSettings, sticking, sticking_settings), .help = "Absorption of molecules"},
    {GROUP(DsmcWallSettings, emission, emission_settings),
     .help = "Gas that the surface gives off, at its own temperature"},
    {GROUP(DsmcWallSettings, heat_transfer, heat_transfer_settings),
     .help = "Asks for the heat transfer coefficient"},
    {0}};

static const Setting reservoir_settings[] = {
    {GROUP(DsmcReservoirSettings, number_density, density_settings), .alternative = true,
     .help = "Molecules in a unit of volume"},
    {GROUP(DsmcReservoirSettings, pressure, pressure_settings), .alternative = true,
     .help = "Pressure"},
    {GROUP(DsmcReservoirSettings, temperature, temperature_settings), .required = true,
     .help = "Temperature"},
    {LIST(DsmcReservoirSettings, velocity, GROUP_ITEM(speed_settings)), .help = "Mean velocity"},
    {NAMED(DsmcReservoirSettings, fractions, fraction_settings),
     .help = "Shares of the species, if not those of the mixture"},
    {0}};

static const Setting pressure_side_settings[] = {
    {GROUP(DsmcReservoirSettings, pressure, pressure_settings), .required = true, .shorthand = true,
     .help = "Pressure in the cells along the side; the number alone will do"},
    {GROUP(DsmcReservoirSettings, temperature, temperature_settings),
     .help = "Temperature of the gas that enters; without it, that gas is like the gas inside"},
    {NAMED(DsmcReservoirSettings, fractions, fraction_settings),
     .help = "Shares of the species, if not those of the mixture"},
    {0}};

static const Setting boundary_settings[] = {
    {CHOICE(DsmcBoundarySettings, kind, "periodic", "symmetry", "vacuum", "axis"),
     .alternative = true, .shorthand = true,
     .help = "A side that needs no numbers; the word alone will do"},
    {GROUP(DsmcBoundarySettings, wall, wall_settings), .alternative = true, .help = "A wall"},
    {GROUP(DsmcBoundarySettings, reservoir, reservoir_settings), .alternative = true,
     .help = "An opening to gas in equilibrium"},
    {GROUP(DsmcBoundarySettings, pressure, pressure_side_settings), .alternative = true,
     .help = "A subsonic inlet or outlet that holds a pressure"},
    {GROUP(DsmcBoundarySettings, temperature, temperature_settings),
     .help = "Beside pressure, the same as within it"},
    {NAMED(DsmcBoundarySettings, fractions, fraction_settings),
     .help = "Beside pressure, the same as within it"},
    {0}};

static const Setting body_settings[] = {
    {INCLUDE(DsmcSolidSettings, solid, solid_settings)},
    {GROUP(DsmcSolidSettings, wall, wall_settings), .help = "The solid's surface"},
    {NUMBER(DsmcSolidSettings, spin, "rad/s"), BETWEEN(-1e15, 1e15),
     .help = "Rate at which a circle or cylinder turns anticlockwise, or any solid about the axis"},
    {VECTOR(DsmcSolidSettings, about, "m", 2, 3),
     .help = "The point about which the torque is taken; by default the middle of the solid"},
    {0}};

static const Setting time_settings[] = {
    {NUMBER(TimeSettings, duration, "s"), POSITIVE, .required = true, .help = "Time to simulate"},
    {NUMBER(TimeSettings, step, "s"), POSITIVE,
     .help = "Time step; by default from the collision time and the cells"},
    {NUMBER(TimeSettings, average_from, "s"), AT_LEAST(0),
     .help = "Later records leave out the steps before this time"},
    {0}};

static const Setting output_settings[] = {
    {NUMBER(OutputSettings, every, "s"), POSITIVE,
     .help = "Time between records, each the average since the last; by default one, at the end"},
    {NUMBER(OutputSettings, particles_every, "s"), POSITIVE,
     .help = "Time between records of every particle"},
    {0}};

const Setting dsmc_settings[] = {
    {INCLUDE(DsmcSettings, common, common_settings)},
    {GROUP(DsmcSettings, gas, gas_settings), .required = true, .help = "The gas"},
    {GROUP(DsmcSettings, domain, box_settings), .required = true,
     .help = "The box that holds the gas, with two or three coordinates"},
    {FLAG(DsmcSettings, axisymmetric), .help = "x is an axis of symmetry, and y the radius"},
    {FLAG(DsmcSettings, radial_weights), .fallback = "true",
     .help = "About an axis, a particle stands for more molecules the further out it is"},
    {GROUP(DsmcSettings, grid, grid_settings), .required = true,
     .help = "The cells, in which molecules collide and are averaged"},
    {GROUP(DsmcSettings, initial, initial_settings),
     .help = "The gas at the start; without it the domain is empty"},
    {NAMED(DsmcSettings, boundaries, boundary_settings), .required = true,
     .help = "Each side: x_min, x_max, y_min, y_max, and in 3-D z_min and z_max"},
    {LIST(DsmcSettings, solids, GROUP_ITEM(body_settings)), .help = "Solids in the gas"},
    {VECTOR(DsmcSettings, body_force, "m/s2", 2, 3), BETWEEN(-1e18, 1e18),
     .help = "Force on a unit of mass"},
    {NUMBER(DsmcSettings, particles_per_cell, NULL), POSITIVE, .fallback = "20",
     .help = "Particles in a cell of mean size, at the highest initial or reservoir density"},
    {INTEGER(DsmcSettings, ensembles), BETWEEN(1, 1000000), .fallback = "1",
     .help = "Independent copies of the flow to average over"},
    {GROUP(DsmcSettings, time, time_settings), .required = true, .help = "Times"},
    {GROUP(DsmcSettings, probes, probe_settings),
     .help = "Series of the gas in the cell that holds each probe, averaged since the last record"},
    {GROUP(DsmcSettings, output, output_settings), .help = "What is written"},
    {0}};
