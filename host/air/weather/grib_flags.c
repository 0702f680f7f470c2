// WMO Manual on Codes, FM 92: the resolution and component flags are table 7 of the first edition
// and flag table 3.3 of the second. Octets count from 1.
#include "air/weather/grib_flags.h"

#include <cpl_vsi.h>
#include <string.h>

enum { ALONG_GRID = 0x08, LONGEST_READ = 64, SECTION_GRID = 3, SECTION_PRODUCT = 4 };

typedef struct {
    VSILFILE *file;
    bool seen[2]; // winds to east and north, and winds along the grid
} Scan;

typedef struct {
    unsigned char octet[1 + LONGEST_READ];
} Octets;

// Zeros beyond the end of the file.
static Octets read_at(const Scan *scan, uint64_t place) {
    Octets read = {{0}};
    if (VSIFSeekL(scan->file, place, SEEK_SET) != 0 ||
        VSIFReadL(read.octet + 1, 1, LONGEST_READ, scan->file) == 0)
        return (Octets){{0}};
    return read;
}

static uint64_t number(const Octets *octets, int first, int last) {
    uint64_t value = 0;
    for (int k = first; k <= last; k++)
        value = value << 8 | octets->octet[k];
    return value;
}

// The WMO's u and v, and ECMWF's aloft, at 10 m, at 200 m and at 100 m.
static void scan_first_edition(Scan *scan, uint64_t start) {
    static const unsigned char winds[] = {33, 34, 131, 132, 165, 166, 239, 240, 246, 247};
    Octets product = read_at(scan, start + 8);
    bool has_grid = product.octet[8] & 0x80, is_local = product.octet[4] >= 128;
    int parameter = product.octet[9];
    if (has_grid && memchr(winds, parameter, is_local ? sizeof winds : 2))
        scan->seen[!!(read_at(scan, start + 8 + number(&product, 1, 3)).octet[17] & ALONG_GRID)] =
            true;
}

// Latitude and longitude grids, Gaussian ones and Lambert's azimuthal have it further on.
static int flag_octet(uint64_t template) {
    return template <10 || (template >= 40 && template <50) || template == 140 || template >= 32768
                                ? 55
                                : 47;
}

static void scan_second_edition(Scan *scan, uint64_t start, uint64_t length, int discipline) {
    bool along_grid = true;
    for (uint64_t at = 16, size = 0; at + 4 < length; at += size) {
        Octets section = read_at(scan, start + at);
        if ((size = number(&section, 1, 4)) < 5)
            return;
        if (section.octet[5] == SECTION_GRID)
            along_grid = section.octet[flag_octet(number(&section, 13, 14))] & ALONG_GRID;
        if (section.octet[5] == SECTION_PRODUCT && discipline == 0 && section.octet[10] == 2 &&
            (section.octet[11] == 2 || section.octet[11] == 3))
            scan->seen[along_grid] = true;
    }
}

// Bulletins have headings between their messages.
static void scan_messages(Scan *scan, uint64_t size) {
    for (uint64_t at = 0; at + 16 < size;) {
        Octets head = read_at(scan, at);
        const unsigned char *mark = memmem(head.octet + 1, LONGEST_READ, "GRIB", 4);
        if (mark != head.octet + 1) {
            at += mark ? (uint64_t)(mark - head.octet - 1) : LONGEST_READ - 3;
            continue;
        }
        int edition = head.octet[8];
        uint64_t length = edition == 1 ? number(&head, 5, 7) : number(&head, 9, 16);
        bool is_whole = (edition == 1 || edition == 2) && length > 16 && length <= size - at;
        if (is_whole && edition == 1)
            scan_first_edition(scan, at);
        else if (is_whole)
            scan_second_edition(scan, at, length, head.octet[7]);
        at += is_whole ? length : 4;
    }
}

Status grib_winds_follow_grid(const char *name, bool *follow) {
    Scan scan = {.file = VSIFOpenL(name, "rb")};
    if (!scan.file)
        return BAD_INPUT("it cannot be opened again");
    if (VSIFSeekL(scan.file, 0, SEEK_END) == 0)
        scan_messages(&scan, VSIFTellL(scan.file));
    VSIFCloseL(scan.file);
    *follow = !scan.seen[false];
    return scan.seen[false] && scan.seen[true]
               ? BAD_INPUT("some of its winds follow the grid and others true north; take those "
                           "that you want out with wgrib2 or grib_copy")
               : OK;
}
