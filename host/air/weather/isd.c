// A record has fixed columns, then optional sections that start with a tag.
#include "air/weather/isd.h"

#include <string.h>

#include "air/weather/fixed_columns.h"
#include "case/calendar.h"

enum { MANDATORY_LENGTH = 105 };

bool isd_recognises(const char *text) {
    text += strspn(text, "\n");
    return strcspn(text, "\n") >= MANDATORY_LENGTH && strspn(text, "0123456789") >= 4 &&
           strspn(text + 15, "0123456789") >= 12 && strchr("+-", text[28]) &&
           strchr("+-", text[34]);
}

// A value is followed by a code for its quality: 2, 3, 6 and 7 mark suspect and wrong ones.
static double checked_number(const char *line, size_t first, size_t last, double missing) {
    double number = fixed_number(line, first, last);
    return number == missing || strchr("2367", line[last]) ? NAN : number;
}

// GF1 gives the total in oktas, GD1 to GD6 the class of each layer, and GA1 to GA6 its oktas.
static double cloud_cover(const char *sections) {
    static const double oktas_of_class[] = {0, 1.5, 3.5, 6, 8, 8};
    const char *total = strstr(sections, "GF1");
    if (total && fixed_number(total, 4, 5) <= 9)
        return fmin(fixed_number(total, 4, 5), 8) / 8;
    double cover = NAN;
    for (const char *layer = sections; (layer = strstr(layer, "GD")); layer += 2)
        if (layer[2] >= '1' && layer[2] <= '6' && layer[3] >= '0' && layer[3] <= '5')
            cover = fmax(cover, oktas_of_class[layer[3] - '0'] / 8);
    double by_class = cover;
    for (const char *layer = sections; isnan(by_class) && (layer = strstr(layer, "GA")); layer += 2)
        if (layer[2] >= '1' && layer[2] <= '6' && strlen(layer) > 5 && !strchr("2367", layer[5]) &&
            fixed_number(layer, 4, 5) >= 0 && fixed_number(layer, 4, 5) <= 9)
            cover = fmax(cover, fmin(fixed_number(layer, 4, 5), 8) / 8);
    return cover;
}

// AA1 gives a period in hours and a depth in tenths of a millimetre.
static double rain_rate(const char *sections) {
    const char *rain = strstr(sections, "AA1");
    double hours = rain ? fixed_number(rain, 4, 5) : NAN;
    double depth = rain ? fixed_number(rain, 6, 9) : NAN;
    return hours > 0 && hours < 99 && depth >= 0 && depth < 9999 ? 0.1 * depth / hours : NAN;
}

static Status read_line(StationFile *file, char *line, StationSite *site, char *name,
                        size_t name_size) {
    char stamp[16];
    WeatherReport report = report_blank(NAN, station_file_height(file));
    if (!isd_recognises(line))
        return BAD_INPUT("this is not a whole ISD record");
    snprintf(stamp, sizeof stamp, "%.12s", line + 15);
    TRY(calendar_parse(stamp, &report.time));
    // The reports of one station differ in the last digits of its place, so the first stands.
    if (strncmp(name, line + 4, name_size - 1) != 0 || isnan(site->lat)) {
        snprintf(name, name_size, "%.*s", (int)name_size - 1, line + 4);
        double lat = fixed_number(line, 29, 34) / 1000, lon = fixed_number(line, 35, 41) / 1000;
        bool placed = fabs(lat) <= 90 && fabs(lon) <= 180;
        *site = (StationSite){name, NAN, NAN, placed ? lon : NAN, placed ? lat : NAN};
    }
    double speed = line[64] == 'C' ? 0 : checked_number(line, 66, 69, 9999) / 10;
    TRY(report_set_wind(&report, speed, checked_number(line, 61, 63, 999)));
    double celsius = checked_number(line, 88, 92, 9999) / 10;
    report.values[WEATHER_TEMPERATURE] = fabs(celsius) < 100 ? celsius + 273.15 : NAN;
    char *sections = line + MANDATORY_LENGTH, *remarks = strstr(sections, "REM");
    if (remarks)
        *remarks = '\0';
    report.values[WEATHER_CLOUD_COVER] = cloud_cover(sections);
    report.values[WEATHER_RAIN] = rain_rate(sections);
    return station_file_add(file, *site, report);
}

Status isd_read(StationFile *file, char *text) {
    char name[12] = "";
    StationSite site = {name, NAN, NAN, NAN, NAN};
    for (size_t number = 1; text; number++) {
        char *line = text_trim(strsep(&text, "\n"));
        if (*line)
            TRY_ON_LINE(file->settings->file, number,
                        read_line(file, line, &site, name, sizeof name));
    }
    return OK;
}
