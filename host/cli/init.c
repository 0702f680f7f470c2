#include "cli.h"

static int init(const Arguments *given) {
    if (arguments_find(given, "reference"))
        return report(spindrift_print_settings(given->operands[0], stdout));
    return report(spindrift_print_example(given->operands[0], stdout));
}

const Command init_command = {
    "init",
    {"MODEL"},
    "Print a commented, runnable case",
    (const Option[]){{"reference", 0, NULL, "print a table of every setting instead"}, {0}},
    init};
