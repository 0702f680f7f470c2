#include "air/dispersion/result_names.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

Status check_result_name(const Node *node, const char *kind) {
    const char *name = node->key;
    bool valid = isalnum((unsigned char)*name) && strlen(name) <= 64;
    for (const char *c = name; *c; c++)
        valid &= isalnum((unsigned char)*c) || strchr("_-.", *c);
    return valid ? OK
                 : BAD_CASE(node, NULL,
                            "the %s \"%s\" names results, so use up to 64 letters, digits, \"_\", "
                            "\"-\" and \".\", and start with a letter or digit",
                            kind, name);
}

ShortText duration_name(double seconds) {
    ShortText name;
    double unit = fmod(seconds, 3600) == 0 ? 3600 : fmod(seconds, 60) == 0 ? 60 : 1;
    snprintf(name.text, sizeof name.text, "%.10g%s", seconds / unit,
             unit == 3600 ? "h"
             : unit == 60 ? "min"
                          : "s");
    return name;
}
