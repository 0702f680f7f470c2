#include "model/preview.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

static const double bytes_of_a_header = 1e5;

double preview_records(const Timing *timing, double every, bool with_start) {
    return isnan(every)
               ? 1
               : fmax(ceil(timing->end / fmax(every, timing->tick) - 1e-6), 1) + with_start;
}

// WKT starts with the name, and ends with the code if there is one. A system without a name goes
// by its method.
static void print_crs(const char *crs, FILE *stream) {
    const char *name = crs ? strchr(crs, '"') : NULL, *code = NULL;
    if (!name) {
        fputs(crs ? crs : "none", stream);
        return;
    }
    const char *method = strstr(crs, "METHOD[\"");
    if (method && strncmp(name, "\"unknown\"", 9) == 0)
        name = strchr(method, '"');
    fprintf(stream, "%.*s", (int)strcspn(name + 1, "\""), name + 1);
    for (const char *id = crs; (id = strstr(id, "ID[\"EPSG\",")); id++)
        code = strchr(id, ',') + 1;
    if (code && strcmp(code + strspn(code, "0123456789"), "]]") == 0)
        fprintf(stream, " (EPSG:%.*s)", (int)strcspn(code, "]"), code);
}

void preview_print(const RunPreview *preview, double particle_bytes, FILE *stream) {
    if (preview->steps > 0)
        fprintf(stream, "rough_steps: %.0f\n", ceil(preview->steps - 1e-6));
    fputs("extent:", stream);
    for (int a = 0; a < 3 && preview->axes[a]; a++)
        fprintf(stream, "%s %s from %.10g to %.10g", a ? "," : "", preview->axes[a],
                preview->min[a], preview->max[a]);
    fprintf(stream, " %s\nprojection: ", preview->units);
    print_crs(preview->crs, stream);
    fprintf(stream, "\nresults: about %s before compression",
            text_bytes(bytes_of_a_header + preview->values * sizeof(float)).text);
    if (particle_bytes > 0)
        fprintf(stream, ", and %s of particles", text_bytes(particle_bytes).text);
    fputc('\n', stream);
}
