#include <stdlib.h>

#include "cli.h"

static int devices(const Arguments *given) {
    (void)given;
    spindrift_print_devices(stdout);
    return EXIT_SUCCESS;
}

const Command devices_command = {
    "devices", {NULL}, "List the back ends built in, and the devices found", NULL, devices};
