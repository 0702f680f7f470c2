#include "water/sph/problem.h"

const Setting sph_numerics_settings[] = {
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
    {NUMBER(SphNumerics, settling, "s"), BETWEEN(0, 1e6),
     .help = "The longest time for still water on uneven ground to find its rest before the start; "
             "by default 240 sqrt(spacing / gravity), or 0 if a side drives the water"},
    {0}};

const Setting sph_domain_settings[] = {
    {GROUP(SphDomain, min, place_settings), .required = true, .help = "The lowest corner"},
    {GROUP(SphDomain, max, place_settings), .required = true, .help = "The highest corner"},
    {GROUP(SphDomain, origin, place_settings),
     .help = "A place on the map; the case's other coordinates are then metres from it"},
    {NUMBER(SphDomain, turn, "degree"), BETWEEN(-360, 360),
     .help = "With origin: the direction of x, anticlockwise from east"},
    {0}};

double sph_problem_viscosity(const SphProblem *problem) {
    return problem->viscosity /
           (problem->spacing * sqrt(problem->scene->gravity * problem->spacing));
}

void sph_problem_check_numerics(const SphProblem *problem) {
    const SphNumerics *numerics = &problem->numerics;
    if (numerics->scheme == SPH_SCHEME_SINGLE_SWEEP)
        warn_no_effect(numerics->node, "sweeps", "the scheme is single_sweep");
    if (!isnan(problem->fixed_step))
        warn_no_effect(numerics->node, "courant", "time.step is fixed");
    if (numerics->damping > 0 && numerics->damping <= sph_problem_viscosity(problem))
        warn_no_effect(numerics->node, "damping", "the viscosity is above that floor");
}
