#include "cli.h"

static int tabulate(const Arguments *given) {
    const char *table = arguments_find(given, "output");
    bool json = arguments_find(given, "json") != NULL;
    return report(
        spindrift_report(given->operands[0], table, json, table && !json ? NULL : stdout));
}

const Command report_command = {
    "report",
    {"OUT.nc"},
    "Tabulate a result: peaks at probes, hazard, ranked values and loads",
    (const Option[]){{"output", 'o', "FILE.csv", "write every figure to this table"},
                     {"json", 0, NULL, "print every figure, as one JSON object"},
                     {0}},
    tabulate};
