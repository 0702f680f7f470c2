// The most that input may hold. Each limit is far above real use, is checked before the memory that
// it guards is taken, and is listed in docs/inputs.md.
#pragma once

enum {
    MOST_FILE_BYTES = 1000 * 1000 * 1000,  // of a file that is read whole
    MOST_UNPACKED_BYTES = MOST_FILE_BYTES, // of all the files in an archive
    MOST_ARCHIVE_MEMBERS = 10 * 1000,
    MOST_CASE_BYTES = 16 * 1000 * 1000, // also with its aliases written out
    MOST_CASE_VALUES = 500 * 1000,      // likewise; keys count too
    MOST_CASE_DEPTH = 32,
    MOST_CASE_ANCHORS = 1000,
    MOST_TABLE_LINES = 20 * 1000 * 1000,
    MOST_TABLE_COLUMNS = 10 * 1000,
    MOST_TITLE_LINES = 1000, // above the first row of a table
    MOST_RASTER_CELLS = 400 * 1000 * 1000,
    MOST_TRIANGLES = 20 * 1000 * 1000,
    MOST_FACE_CORNERS = 1024,
    MOST_STATIONS = 10 * 1000,
    MOST_WEATHER_YEARS = 50,
    MOST_RECORDS = 100 * 1000 * 1000, // along one time axis of the results
};
