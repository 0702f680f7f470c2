#include <stdlib.h>

#include "cli.h"

static int devices(const Arguments *given) {
    spindrift_print_devices(stdout);
    if (!arguments_find(given, "check"))
        return EXIT_SUCCESS;
    putchar('\n');
    return report(spindrift_check_devices(stdout));
}

const Command devices_command = {
    "devices",
    {NULL},
    "List the back ends built in, and the devices found",
    (const Option[]){
        {"check", 0, NULL, "run a small case of each model on each device, and compare with cpu"},
        {0}},
    devices};
