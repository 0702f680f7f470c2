#include "air/weather/station_files.h"

#include "air/weather/isd.h"
#include "air/weather/radiosonde.h"
#include "air/weather/station_table.h"
#include "base/taken.h"
#include "base/text.h"

static const double tallest_mast = 330;

static Status read_by_format(StationFile *file, Arena *scratch) {
    const char *path = file->settings->file;
    bool aloft = file->network->aloft;
    char *text = NULL;
    TRY(text_read_encoded(scratch, path, file->settings->format.encoding, &text));
    text_plain_signs(text);
    bool is_sounding = igra_recognises(text) || wyoming_recognises(text);
    if (is_sounding ? !aloft : isd_recognises(text) && aloft)
        return BAD_INPUT("%s: this file belongs under \"%s\"", path,
                         is_sounding ? "soundings" : "stations");
    if (!is_sounding && !isd_recognises(text))
        return station_table_read(file, text);
    warn_no_effect(file->settings->node, "columns", "this file's columns are fixed");
    taken_note(path, "records of %s",
               !is_sounding            ? "ISD"
               : igra_recognises(text) ? "IGRA2"
                                       : "Wyoming");
    return (!is_sounding ? isd_read : igra_recognises(text) ? igra_read : wyoming_read)(file, text);
}

// Of the stations that a file has brought.
static void note_stations(const StationFile *file) {
    const StationNetwork *network = file->network;
    double low[3] = {NAN, NAN, NAN}, high[3] = {NAN, NAN, NAN};
    for (size_t k = file->first_station; k < network->count; k++)
        for (size_t r = 0; r < network->stations[k].report_count; r++) {
            const WeatherReport *report = &network->stations[k].reports[r];
            double values[] = {hypot(report->values[WEATHER_EAST], report->values[WEATHER_NORTH]),
                               report->height, report->time};
            for (size_t q = 0; q < COUNT_OF(values); q++)
                low[q] = fmin(low[q], values[q]), high[q] = fmax(high[q], values[q]);
        }
    size_t count = network->count - file->first_station;
    const char *path = file->settings->file;
    if (count == 0)
        return;
    taken_note(path, "%zu station%s, with winds of %.4g to %.4g m/s at %g to %g m above the ground",
               count, count == 1 ? "" : "s", low[0], high[0], low[1], high[1]);
    if (!isnan(low[2]))
        taken_note(path, "period: %s to %s", calendar_text(low[2]).text,
                   calendar_text(high[2]).text);
    if (!network->aloft && high[0] > WEATHER_STRONGEST_MEAN_WIND)
        warning("%s: a wind of %.4g m/s near the ground is hardly physical; check its unit, and "
                "how the file marks gaps",
                path, high[0]);
    if (!network->aloft && high[1] > tallest_mast)
        warning("%s: a wind is taken as %g m above the ground. If that is the station's elevation, "
                "call its column so",
                path, high[1]);
}

Status stations_read(StationNetwork *network, const StationFileSettings *files, size_t count) {
    for (const StationFileSettings *given = files; given < files + count; given++) {
        if (!isnan(given->lat) != !isnan(given->lon) || (given->at.count > 0 && !isnan(given->lat)))
            return BAD_CASE(given->node, NULL, "give the place as \"at\", or as both lat and lon");
        StationFile file = {network, given, .first_station = network->count};
        Arena scratch = {0};
        Status status = read_by_format(&file, &scratch);
        arena_release(&scratch);
        TRY_AT(given->node, "file", status);
        note_stations(&file);
        if (!file.took_height)
            warn_no_effect(given->node, "height", "the file gives its own heights");
        if (!file.took_utc_offset)
            warn_no_effect(given->node, "utc_offset", "the file has no time without a zone");
    }
    return stations_finish(network);
}
