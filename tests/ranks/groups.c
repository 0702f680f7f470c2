// Run on four ranks by tests/program/test_ranks.py, as a program that uses MPI itself.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#include "spindrift.h"

static const char tank[] = "model: sph\nspacing: 0.05\ndomain: {min: [0, 0], max: [6, 2]}\n"
                           "water: [{box: {min: [0, 0], max: [5, 1]}}]\ntime: {duration: 0.1}\n";

static void require(spindrift_status status) {
    if (status == SPINDRIFT_OK)
        return;
    printf("%s\n", spindrift_message());
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

// The first rank of the group prints how many particles it was given, and the sum of their x.
static void run(const char *label, spindrift_group group, const char *spacing) {
    spindrift_simulation *simulation = NULL;
    spindrift_field x;
    require(spindrift_open_text(tank, NULL, group, &simulation));
    require(spindrift_set(simulation, "spacing", spacing));
    require(spindrift_set_backend(simulation, "cpu"));
    require(spindrift_set_threads(simulation, 1));
    require(spindrift_advance(simulation, 0.03));
    require(spindrift_read_particles(simulation, "x", &x));
    double sum = 0;
    for (size_t k = 0; k < x.count; k++)
        sum += x.values[k];
    if (spindrift_get_rank(simulation) == 0)
        printf("%s %s %zu %.3f\n", label, spacing, x.count, sum);
    require(spindrift_close(simulation));
}

int main(int argc, char **argv) {
    int rank = 0;
    MPI_Comm half;
    spindrift_simulation *none = NULL;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
    const char *spacing = rank % 2 ? "0.05" : "0.1";
    run("half", MPI_Comm_c2f(half), spacing);
    if (rank >= 2) // the others take no part
        run("alone", SPINDRIFT_ALONE, spacing);
    run("world", SPINDRIFT_WORLD, "0.1");
    if (spindrift_open_text(tank, NULL, MPI_Comm_c2f(MPI_COMM_NULL), &none) != SPINDRIFT_BAD_INPUT)
        printf("MPI_COMM_NULL was taken\n");
    MPI_Comm_free(&half);
    return MPI_Finalize();
}
