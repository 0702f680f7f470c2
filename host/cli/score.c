#include <stdlib.h>

#include "cli.h"

static int score(const Arguments *given) {
    const char **options = arguments_as_pairs(given, "json");
    if (!options)
        return complain("out of memory"), EXIT_FAILURE;
    int status = report(spindrift_score(given->operands[0], given->operands[1], options,
                                        arguments_find(given, "json") != NULL, stdout));
    free(options);
    return status;
}

const Command score_command = {
    "score",
    {"OUT.nc", "OBSERVED"},
    "Compare a result with observations at its probes, or with a survey of run-up",
    (const Option[]){
        {"var", 0, "NAME", "the variable to score, such as probe_speed"},
        {"column", 0, "NAME", "the column of values, in a table with a row for each observation"},
        {"match", 0, "PROBE=NAME", "pair a probe with another name in the table; may be repeated"},
        {"time", 0, "T", "the time of a table that has none; the default is the last record"},
        {"datum", 0, "Z", "the level that a survey's heights are above; by default still water"},
        {"json", 0, NULL, "print one JSON object"},
        {0}},
    score};
