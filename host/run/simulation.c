// What several of the public calls do alike.
#include "run/simulation.h"

#include <omp.h>

Status simulation_conclude(Simulation *simulation, Status status) {
    return simulation->run.ranks ? ranks_conclude(simulation->run.ranks, status) : status;
}

Status simulation_account(Simulation *simulation, double start, double *seconds, Status status) {
    Run *run = &simulation->run;
    if (clock_has_ended(run->clock))
        stages_collect(&run->stages); // waits for the device
    *seconds += omp_get_wtime() - start;
    TRY(run_device_status(run));
    return status;
}

Status simulation_sample(Simulation *simulation) {
    double start = omp_get_wtime();
    Status status = simulation->model->sample(simulation->state, &simulation->run);
    return simulation_account(simulation, start, &simulation->writing_seconds, status);
}

Status simulation_write_due(Simulation *simulation) {
    Run *run = &simulation->run;
    double start = omp_get_wtime();
    Status status = run->clock->steps > 0 && simulation->model->accumulate
                        ? simulation->model->accumulate(simulation->state, run)
                        : OK;
    if (status == OK)
        status = recorder_write_due(&run->recorder, run->results, run);
    return simulation_account(simulation, start, &simulation->writing_seconds, status);
}
