// Multigrid, which turns to conjugate gradients where cliffs or solids slow it, and plain SOR.

#include "air/flow/solver.h"

enum { SWEEPS_PER_CHECK = 32, MOST_CYCLES = 500, MOST_SWEEPS = 200000 };
enum { SWEEPS_PER_PASS = 8, BAND_BYTES = 4 << 20 }; // the last for each thread

static const double slow_cycle = 0.25; // the share of the residual that it leaves

// The sums of an iteration. The residual times the preconditioned residual alternates between two.
enum { SUM_FIT, SUM_OTHER_FIT, SUM_DESCENT, SUM_CURVATURE, SUM_SQUARES, SUM_COUNT };

const Setting solver_settings[] = {
    {CHOICE(SolverSettings, method, "multigrid", "sor"), .fallback = "multigrid", .shorthand = true,
     .help = "Both give the same field; sor is far slower"},
    {NUMBER(SolverSettings, tolerance, NULL), BETWEEN(1e-12, 1), .fallback = "1.0e-5",
     .help = "The divergence to leave, as a share of the first guess's"},
    {INTEGER(SolverSettings, max_iterations), AT_LEAST(1),
     .help = "For each field; by default 500 cycles, or 200000 sweeps of SOR"},
    {CHOICE(SolverSettings, top, "open", "closed"), .fallback = "open",
     .help = "Whether air may cross the top of the grid"},
    {NUMBER(SolverSettings, vertical_weight, NULL), BETWEEN(1e-6, 1e4),
     .help = "How readily air goes over rather than around; 1 is potential flow. By default it "
             "follows the stability"},
    {NUMBER(SolverSettings, vertical_weight_aloft, NULL), BETWEEN(1e-6, 1e4),
     .help = "The same above the mixing height; by default vertical_weight, or if that too is left "
             "out, at most 1"},
    {CHOICE(SolverSettings, mobility, "uniform", "shear"),
     .help = "With shear, slow air near the ground yields more; the default for the similarity "
             "profile"},
    {NUMBER(SolverSettings, over_relaxation, NULL), BETWEEN(0.1, 1.9999),
     .help = "The factor of SOR; by default the best for the grid"},
    {FLAG(SolverSettings, match_stations), .fallback = "false",
     .help = "Repeats the adjustment until the field has the measured wind at each station"},
    {NUMBER(SolverSettings, match_tolerance, "m/s"), POSITIVE, .fallback = "0.05",
     .help = "How closely it must"},
    {0}};

static bool uses_multigrid(const Solver *solver) {
    return solver->settings->method == METHOD_MULTIGRID;
}
static size_t column_count(const Mesh *mesh) { return 2 * mesh_items(mesh); }

double solver_plan(Solver *solver, const SolverSettings *settings, const WindGrid *grid,
                   bool has_solids, bool closed_y) {
    solver->settings = settings;
    solver->grid = grid;
    solver->plan = (MeshPlan){settings->top == TOP_CLOSED, closed_y, uses_multigrid(solver)};
    double bytes = hierarchy_plan(&solver->hierarchy, grid, has_solids, solver->plan);
    const Mesh *mesh = &solver->hierarchy.tiers[0].mesh;
    return bytes +
           sizeof(float) * (3.5 * (double)mesh_size(mesh) + 2.0 * (double)column_count(mesh));
}

Status solver_start(Solver *solver, Device *device) {
    const Mesh *mesh = &solver->hierarchy.tiers[0].mesh;
    solver->device_layers = device_allocate(device, (size_t)mesh->nz + 1, sizeof(MeshLayer));
    solver->cell_layers = device_allocate(device, (size_t)mesh->nz, sizeof(CellLayer));
    solver->high = device_allocate(device, mesh_size(mesh), sizeof(float));
    solver->low = device_allocate(device, mesh_size(mesh), sizeof(float));
    solver->direction = device_allocate(device, mesh_size(mesh), sizeof(float));
    solver->scratch = device_allocate(device, MESH_MARGIN + mesh_colour_size(mesh), sizeof(float));
    solver->sums = device_allocate(device, 2 * column_count(mesh), sizeof(float));
    solver->parts = device_allocate(device, 2 * SUM_PARTS, sizeof(float));
    solver->totals = device_allocate(device, SUM_COUNT, sizeof(float));
    return hierarchy_fill(&solver->hierarchy, device, solver->grid, solver->plan,
                          solver->device_layers);
}

// In the linearised equations of a sheared flow, a pressure changes the wind by -p / U(z), so slow
// air yields most. In the inner layer of Jackson and Hunt (1975), friction takes over, and the
// change is in proportion to U(z).
static double shear_mobility(double height, double roughness) {
    const double inner_layer = 10;
    double ratio = log1p(height / roughness) / log1p(inner_layer / roughness);
    return fmin(ratio, 1 / ratio);
}

// Stable air goes around a hill, and unstable air over it. Above a mixed layer it is never
// unstable.
static void weigh_layers(Solver *solver, Device *device, const BoundaryLayer *air) {
    static const double weight_by_class[CLASS_COUNT] = {5, 3, 1.5, 1, 0.3, 0.1};
    const WindGrid *grid = solver->grid;
    double given = solver->settings->vertical_weight,
           aloft = solver->settings->vertical_weight_aloft;
    double below = isnan(given) ? weight_by_class[air->stability] : given;
    if (isnan(aloft))
        aloft = isnan(given) ? fmin(below, 1) : given;
    CellLayer cells[MOST_LAYERS];
    for (int k = 0; k < grid->nz; k++) {
        float height = grid->centres[k], thickness = grid->faces[k + 1] - grid->faces[k];
        float tilt = 1 - height / grid->top,
              weight = (float)(height < air->mixing_height ? below : aloft);
        float mobility = solver->follows_shear ? (float)shear_mobility(height, air->roughness) : 1;
        cells[k] = (CellLayer){thickness, 1 / thickness, tilt, weight, mobility};
        solver->layers[k] =
            (MeshLayer){mobility * thickness / 2, mobility * tilt,
                        mobility * tilt * tilt / thickness, mobility * weight / thickness};
    }
    device_upload(device, solver->cell_layers, cells, (size_t)grid->nz * sizeof *cells);
    device_upload(device, solver->device_layers, solver->layers,
                  (size_t)grid->nz * sizeof(MeshLayer));
}

// Adds up `count` sets of column sums into consecutive totals.
static void add_up(const Solver *solver, Device *device, int first, size_t count) {
    SumArgs args = {solver->sums, column_count(&solver->hierarchy.tiers[0].mesh), solver->parts,
                    solver->totals + first};
    wind_sum_parts(device, count * SUM_PARTS, &args);
    wind_sum_totals(device, count, &args);
}

static void relax(const Solver *solver, Device *device, const Tier *tier, int colour,
                  bool from_zero, bool with_sums) {
    wind_relax_columns(device, mesh_items(&tier->mesh),
                       &(RelaxArgs){tier->mesh, colour, from_zero, 1, tier->rhs, tier->values,
                                    solver->scratch, with_sums ? solver->sums : NULL, 0});
}

// A V-cycle. It gains most if red leads both ways and the defect is summed, but conjugate gradients
// need the way up to mirror the way down.
static void cycle(const Solver *solver, Device *device, int depth, bool mirrored) {
    int last = mirrored ? RED : BLACK;
    const Tier *tier = &solver->hierarchy.tiers[depth], *next = tier + 1;
    relax(solver, device, tier, RED, true, false);
    relax(solver, device, tier, BLACK, false, false);
    if (depth + 1 < solver->hierarchy.count) {
        TransferArgs down = {tier->mesh, next->mesh, tier->along_x, tier->along_y, solver->scratch,
                             next->rhs,  RED};
        TransferArgs up = {tier->mesh,   next->mesh,   tier->along_x, tier->along_y,
                           next->values, tier->values, last};
        wind_defect(device, mesh_items(&tier->mesh),
                    &(ProductArgs){tier->mesh, tier->rhs, tier->values, solver->scratch, NULL});
        (mirrored ? wind_restrict
                  : wind_gather)(device, (size_t)next->mesh.ny * (size_t)tier->mesh.pitch, &down);
        cycle(solver, device, depth + 1, mirrored);
        wind_prolong(device, mesh_items(&tier->mesh), &up);
    } else {
        relax(solver, device, tier, last, false, false);
    }
    relax(solver, device, tier, !last, false, mirrored && depth == 0);
    relax(solver, device, tier, last, false, mirrored && depth == 0);
}

static double residual_norm(const Solver *solver, Device *device, const MoveArgs *move) {
    float squares = 0;
    wind_reduce_residual(device, column_count(&move->mesh), move);
    add_up(solver, device, SUM_SQUARES, 1);
    device_download(device, &squares, solver->totals + SUM_SQUARES, sizeof squares);
    return sqrt((double)squares);
}

static MoveArgs move_of(const Solver *solver) {
    const Tier *finest = solver->hierarchy.tiers;
    return (MoveArgs){finest->mesh,
                      .direction = solver->direction,
                      .change = finest->values,
                      .high = solver->high,
                      .low = solver->low,
                      .residual = finest->rhs,
                      .sums = solver->sums};
}

// Moves the potential along the direction: by the best amount, or else by all of it. Returns the
// norm of the residual that is left.
static double advance(const Solver *solver, Device *device, bool by_best_amount) {
    const Tier *finest = solver->hierarchy.tiers;
    MoveArgs move = move_of(solver);
    wind_multiply(
        device, column_count(&move.mesh),
        &(ProductArgs){move.mesh, finest->rhs, solver->direction, finest->values, solver->sums});
    if (by_best_amount) {
        add_up(solver, device, SUM_DESCENT, 2);
        move.numerator = solver->totals + SUM_DESCENT;
        move.denominator = solver->totals + SUM_CURVATURE;
    }
    wind_accumulate(device, mesh_size(&move.mesh), &move);
    return residual_norm(solver, device, &move);
}

static void swap_arrays(float **a, float **b) {
    float *first = *a;
    *a = *b, *b = first;
}

static double iterate_plainly(Solver *solver, Device *device) {
    cycle(solver, device, 0, false);
    swap_arrays(&solver->direction, &solver->hierarchy.tiers[0].values);
    return advance(solver, device, true);
}

static double iterate_conjugately(Solver *solver, Device *device, int64_t iteration) {
    MoveArgs turn = move_of(solver);
    int fit = iteration % 2 ? SUM_OTHER_FIT : SUM_FIT;
    cycle(solver, device, 0, true);
    add_up(solver, device, fit, 1);
    turn.numerator = solver->totals + fit;
    turn.denominator = solver->totals + (SUM_FIT + SUM_OTHER_FIT - fit);
    if (iteration == 0)
        swap_arrays(&solver->direction, &solver->hierarchy.tiers[0].values);
    else
        wind_redirect(device, mesh_size(&turn.mesh), &turn);
    return advance(solver, device, true);
}

// A CPU makes several sweeps over a band of rows while that is in its cache. Each half sweep lags
// a row behind the last, so every node sees the same values as in whole sweeps.
static void sweep_in_bands(Device *device, RelaxArgs *args, int sweeps) {
    const Mesh *mesh = &args->mesh;
    size_t row_bytes = 4 * mesh_row_size(mesh) * sizeof(float);
    int band = device_backend(device) < BACKEND_CPU
                   ? mesh->ny + 2 * sweeps
                   : (int)(BAND_BYTES * (size_t)device_threads(device) / row_bytes) + 1;
    for (int start = 0; start < mesh->ny + 2 * sweeps; start += band)
        for (int half = 0; half < 2 * sweeps; half++) {
            int first = clampi(start - half, 0, mesh->ny),
                end = clampi(start + band - half, 0, mesh->ny);
            args->colour = half % 2 ? BLACK : RED;
            args->first = (size_t)first * (size_t)mesh->pitch;
            wind_relax_nodes(device, (size_t)(end - first) * (size_t)mesh->pitch, args);
        }
}

// Sweeping a correction from zero is the same as sweeping the potential, and rounds less.
static double iterate_sor(const Solver *solver, Device *device, double omega, int64_t sweeps) {
    const Tier *finest = solver->hierarchy.tiers;
    RelaxArgs args = {finest->mesh, .omega = (float)omega, .rhs = finest->rhs,
                      .values = solver->direction};
    device_zero(device, solver->direction, mesh_size(&args.mesh) * sizeof(float));
    for (int64_t done = 0; done < sweeps; done += SWEEPS_PER_PASS)
        sweep_in_bands(device, &args, mini((int)(sweeps - done), SWEEPS_PER_PASS));
    return advance(solver, device, false);
}

// The last solution is the first direction, so it is scaled to suit a wind that has changed.
static double begin(Solver *solver, Device *device, double *first_norm) {
    size_t bytes = mesh_size(&solver->hierarchy.tiers[0].mesh) * sizeof(float);
    MoveArgs stay = move_of(solver);
    stay.change = NULL;
    *first_norm = residual_norm(solver, device, &stay);
    swap_arrays(&solver->direction, &solver->high);
    device_zero(device, solver->high, bytes);
    device_zero(device, solver->low, bytes);
    return solver->is_warm && *first_norm > 0 ? advance(solver, device, true) : *first_norm;
}

static Status solve(Solver *solver, Run *run) {
    const SolverSettings *settings = solver->settings;
    bool multigrid = uses_multigrid(solver);
    int64_t most = settings->max_iterations ? settings->max_iterations
                   : multigrid              ? MOST_CYCLES
                                            : MOST_SWEEPS;
    double omega = multigrid || !isnan(settings->over_relaxation) ? settings->over_relaxation
                                                                  : solver_best_omega(solver);
    double first = 0, norm = begin(solver, run->device, &first);
    int64_t done = 0, conjugate = -1; // iterations since plain cycles became slow
    while (norm > settings->tolerance * first && isfinite(norm) && done < most) {
        int64_t count = multigrid                        ? 1
                        : most - done < SWEEPS_PER_CHECK ? most - done
                                                         : SWEEPS_PER_CHECK;
        double before = norm;
        norm = !multigrid      ? iterate_sor(solver, run->device, omega, count)
               : conjugate < 0 ? iterate_plainly(solver, run->device)
                               : iterate_conjugately(solver, run->device, conjugate++);
        if (conjugate < 0 && done > 0 && norm > slow_cycle * before)
            conjugate = 0;
        done += count;
    }
    TRY(run_device_status(run));
    double residual = first > 0 ? norm / first : first;
    solver->is_warm = true;
    solver->iterations += done;
    solver->most_iterations = done > solver->most_iterations ? done : solver->most_iterations;
    solver->worst_residual = fmax(solver->worst_residual, residual);
    if (residual <= settings->tolerance)
        return OK;
    return FAILED(
        "the wind did not converge: after %lld iterations of %s the residual is %.3g, and "
        "solver.tolerance is %g. Raise solver.max_iterations%s",
        (long long)done, multigrid ? "multigrid" : "SOR", residual, settings->tolerance,
        multigrid ? ", or bring solver.vertical_weight nearer to 1" : ", or use multigrid");
}

Status solver_adjust(Solver *solver, Run *run, const WindGrid *grid, const BoundaryLayer *layer,
                     Float4 *cells) {
    const Tier *finest = solver->hierarchy.tiers;
    size_t columns = (size_t)grid->nx * (size_t)grid->ny;
    CellArgs args = {*grid,
                     finest->mesh,
                     solver->cell_layers,
                     solver->plan.closed_y,
                     cells,
                     .imbalance = finest->rhs};
    Status status = OK;
    weigh_layers(solver, run->device, layer);
    STAGE(run, "divergence", wind_imbalance(run->device, columns, &args));
    STAGE(run, "solve", status = solve(solver, run));
    TRY(status);
    args.high = solver->high, args.low = solver->low;
    STAGE(run, "correct", wind_correct(run->device, column_count(&finest->mesh), &args));
    return OK;
}
