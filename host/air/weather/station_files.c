#include "air/weather/station_files.h"

#include "air/weather/isd.h"
#include "air/weather/radiosonde.h"
#include "air/weather/station_table.h"
#include "base/text.h"

static Status read_by_format(StationFile *file, Arena *scratch) {
    const char *path = file->settings->file;
    bool aloft = file->network->aloft;
    char *text = NULL;
    TRY(text_read_file(scratch, path, &text));
    text_plain_signs(text);
    bool is_sounding = igra_recognises(text) || wyoming_recognises(text);
    if (is_sounding ? !aloft : isd_recognises(text) && aloft)
        return BAD_INPUT("%s: this file belongs under \"%s\"", path,
                         is_sounding ? "soundings" : "stations");
    if (is_sounding)
        return (igra_recognises(text) ? igra_read : wyoming_read)(file, text);
    return isd_recognises(text) ? isd_read(file, text) : station_table_read(file);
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
        if (!file.took_height)
            warn_no_effect(given->node, "height", "the file gives its own heights");
        if (!file.took_utc_offset)
            warn_no_effect(given->node, "utc_offset", "the file has no time without a zone");
    }
    return stations_finish(network);
}
