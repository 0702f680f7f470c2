#include <stdlib.h>

#include "cli.h"

static int check(const Arguments *given) {
    spindrift_simulation *simulation = NULL;
    int status = open_case(given, &simulation);
    if (status == EXIT_SUCCESS)
        status = report(spindrift_check(simulation, stdout));
    spindrift_close(simulation);
    return status;
}

const Command check_command = {
    "check",
    {"CASE.yaml"},
    "Read every input; print the sizes, the memory needed and every setting in force",
    (const Option[]){CASE_OPTIONS, {0}},
    check};
