#include "models/sph/settings.h"

typedef struct WaveSettings WaveSettings;
typedef struct FlowSettings FlowSettings;
typedef struct SphBoundaries SphBoundaries;
typedef struct SphNumerics SphNumerics;
typedef struct SphTime SphTime;
typedef struct SphProbes SphProbes;
typedef struct SphOutput SphOutput;

static const Setting solitary_wave_settings[] = {
    {NUMBER(SolitaryWaveSettings, height, "m"), POSITIVE, .required = true,
     .help = "Height of the crest above the still level"},
    {NUMBER(SolitaryWaveSettings, crest, "m"), .required = true, .help = "x of the crest"},
    {CHOICE(SolitaryWaveSettings, towards, "x_max", "x_min"), .fallback = "x_max",
     .help = "The side that it travels to"},
    {CHOICE(SolitaryWaveSettings, theory, "boussinesq", "third_order"), .fallback = "boussinesq",
     .help = "The profile: sech^2, as in tsunami benchmarks, or one that keeps its shape better"},
    {0}};

static const Setting body_settings[] = {
    {NUMBER(BodySettings, level, "m"),
     .help = "Still water up to this z: everywhere, or within a shape given with it"},
    {GROUP(BodySettings, solitary_wave, solitary_wave_settings),
     .help = "A solitary wave on the still water"},
    {INCLUDE(BodySettings, shape, shape_settings)},
    {VECTOR(BodySettings, velocity, "m/s", 2, 3), .help = "Velocity at the start"},
    {0}};

static const Setting record_settings[] = {
    {PATH(RecordSettings, file), .required = true, .shorthand = true,
     .help = "A table against time; its first and last values hold beyond its ends"},
    {TEXT(RecordSettings, column), .help = "Name or number of the column, if there are several"},
    {NUMBER(RecordSettings, scale, NULL), BETWEEN(-1e6, 1e6), .fallback = "1",
     .help = "Factor on the values"},
    {NUMBER(RecordSettings, start, "s"), .fallback = "0",
     .help = "The table's time at which the run starts"},
    {0}};

static const Setting wave_settings[] = {
    {INCLUDE(WaveSettings, record, record_settings)},
    {CHOICE(WaveSettings, datum, "auto", "still_water", "absolute"), .fallback = "auto",
     .help = "What the levels are measured from; auto takes whichever starts the record nearer to "
             "still water"},
    {0}};

static const Setting flow_settings[] = {
    {PATH(FlowSettings, file), .required = true, .shorthand = true,
     .help = "A table of time, y, level (as z) and u; for a y side, of time, x, level and v"},
    {NUMBER(FlowSettings, start, "s"), .fallback = "0",
     .help = "The table's time at which the run starts"},
    {0}};

static const Setting side_settings[] = {
    {CHOICE(SideSettings, kind, "wall", "open", "periodic", "outfall"), .alternative = true,
     .shorthand = true,
     .help = "The word alone will do. Waves pass out through an open side; water falls out of an "
             "outfall"},
    {GROUP(SideSettings, wave, wave_settings), .alternative = true,
     .help = "The level of an incoming wave; waves from inside pass out"},
    {GROUP(SideSettings, flow, flow_settings), .alternative = true,
     .help = "Level and velocity along the side, as from a shallow-water model; waves from inside "
             "pass out"},
    {GROUP(SideSettings, piston, record_settings), .alternative = true,
     .help = "A moving wall: its travel into the domain, from the first value"},
    {0}};

static const Setting boundary_settings[] = {
    {GROUP(SphBoundaries, x_min, side_settings), .help = "A side; a wall by default"},
    {GROUP(SphBoundaries, x_max, side_settings), .help = "As x_min"},
    {GROUP(SphBoundaries, y_min, side_settings), .help = "As x_min"},
    {GROUP(SphBoundaries, y_max, side_settings), .help = "As x_min"},
    {CHOICE(SphBoundaries, z_min, "wall"), .fallback = "wall", .help = "The floor"},
    {CHOICE(SphBoundaries, z_max, "wall", "open"), .fallback = "open",
     .help = "The top; water thrown above an open one falls back"},
    {0}};

static const Setting numerics_settings[] = {
    {CHOICE(SphNumerics, scheme, "incremental", "single_sweep"), .fallback = "incremental",
     .help = "single_sweep is the published scheme, which is slower and less accurate"},
    {INTEGER(SphNumerics, sweeps), BETWEEN(1, 32),
     .help = "Pressure sweeps a step; by default, as many as the longest step needs"},
    {NUMBER(SphNumerics, alpha, NULL), BETWEEN(0, 1),
     .help = "Share of the density error that a step removes; by default, chosen from the depth"},
    {NUMBER(SphNumerics, courant, NULL), BETWEEN(0.001, 1), .fallback = "0.4",
     .help = "Spacings that the fastest particle moves in a step"},
    {NUMBER(SphNumerics, smagorinsky, NULL), BETWEEN(0, 1), .fallback = "0.12",
     .help = "Smagorinsky's constant"},
    {NUMBER(SphNumerics, damping, NULL), BETWEEN(0, 1), .fallback = "0.03",
     .help = "Least viscosity, in units of spacing x sqrt(gravity x spacing)"},
    {0}};

static const Setting time_settings[] = {
    {NUMBER(SphTime, duration, "s"), BETWEEN(0, 1e9), .above_min = true, .required = true,
     .help = "Time to simulate"},
    {NUMBER(SphTime, step, "s"), AT_LEAST(1e-12),
     .help = "A fixed time step; by default it is chosen at each step"},
    {0}};

static const Setting probe_settings[] = {
    {NUMBER(SphProbes, every, "s"), POSITIVE,
     .help = "Time between records of probes, forces, run-up and volume; by default output.every"},
    {NAMED(SphProbes, points, place_settings),
     .help = "Places by name. One without z is a gauge through the water column"},
    {0}};

static const Setting output_settings[] = {
    {NUMBER(SphOutput, every, "s"), POSITIVE,
     .help = "Time between maps; by default there is one, at the end"},
    {NUMBER(SphOutput, particles_every, "s"), POSITIVE,
     .help = "Time between records of every particle, in OUT-particles.nc"},
    {NUMBER(SphOutput, arrival_rise, "m"), POSITIVE,
     .help = "Rise that marks an arrival where there is water already; by default a quarter of the "
             "spacing"},
    {0}};

const Setting sph_settings[] = {
    {INCLUDE(SphSettings, common, common_settings)},
    {NUMBER(SphSettings, spacing, "m"), BETWEEN(1e-9, 1e5), .required = true,
     .help = "Distance between particles"},
    {TEXT(SphSettings, crs),
     .help = "Coordinate system; by default the terrain's, or its UTM zone"},
    {GROUP(SphSettings, domain, box_settings),
     .help = "Two coordinates make a vertical slice (x, z); by default the terrain's extent"},
    {GROUP(SphSettings, terrain, terrain_settings),
     .help = "The ground; by default the floor of the domain"},
    {LIST(SphSettings, solids, GROUP_ITEM(solid_settings)), .help = "Fixed solids"},
    {LIST(SphSettings, water, GROUP_ITEM(body_settings)), .required = true,
     .help = "The water at the start"},
    {GROUP(SphSettings, boundaries, boundary_settings), .help = "The sides of the domain"},
    {NUMBER(SphSettings, gravity, "m/s2"), BETWEEN(1e-3, 1e3), .fallback = "9.81",
     .help = "Acceleration of gravity"},
    {NUMBER(SphSettings, density, "kg/m3"), BETWEEN(1e-3, 1e5), .fallback = "1000",
     .help = "Density of the water"},
    {NUMBER(SphSettings, viscosity, "m2/s"), BETWEEN(0, 1e3), .fallback = "1e-6",
     .help = "Kinematic viscosity; with this and roughness 0, walls have no friction"},
    {NUMBER(SphSettings, roughness, "m"), BETWEEN(0, 1e3), .fallback = "0.001",
     .help = "Equivalent sand roughness of the ground and walls; the default is concrete's"},
    {GROUP(SphSettings, numerics, numerics_settings),
     .help = "The defaults suit every validated case"},
    {GROUP(SphSettings, time, time_settings), .required = true, .help = "The length of the run"},
    {GROUP(SphSettings, probes, probe_settings), .help = "Series in time"},
    {GROUP(SphSettings, output, output_settings), .help = "Maps and particles"},
    {0}};
