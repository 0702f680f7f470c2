#include "models/lattice/picture.h"

#include <cpl_error.h>
#include <math.h>

#include "geo/netpbm.h"

#define MOST_PIXELS 0x1p32

typedef struct {
    const char *path;
    GDALDatasetH dataset;
    int width, colour_bands; // 1 or 3
    GDALColorTableH palette; // may be NULL
    GDALRasterBandH alpha;   // may be NULL
    bool masked;             // a value stands for no data, as a PNG's transparent colour does
    double white;
    double *shades, *band_row;
    bool *has_data;
} Reader;

static const double luma_weights[3] = {0.299, 0.587, 0.114}; // ITU-R BT.601

static Status read_band_row(const Reader *reader, GDALRasterBandH band, int row) {
    if (GDALRasterIO(band, GF_Read, 0, row, reader->width, 1, reader->band_row, reader->width, 1,
                     GDT_Float64, 0, 0) != CE_None)
        return BAD_INPUT("%s: the picture is damaged: %s", reader->path, CPLGetLastErrorMsg());
    return OK;
}

static double over_white(double shade, double opacity, double white) {
    return opacity * shade + (1 - opacity) * white;
}

static double palette_shade(GDALColorTableH palette, double index) {
    const GDALColorEntry *entry =
        index >= 0 && index <= UINT16_MAX ? GDALGetColorEntry(palette, (int)index) : NULL;
    if (!entry)
        return NAN;
    double shade =
        luma_weights[0] * entry->c1 + luma_weights[1] * entry->c2 + luma_weights[2] * entry->c3;
    return over_white(shade, entry->c4 / (double)UINT8_MAX, UINT8_MAX);
}

// A pixel has no data if every band's mask says so.
static Status mark_no_data(const Reader *reader, int row) {
    for (int x = 0; x < reader->width; x++)
        reader->has_data[x] = false;
    for (int band = 1; band <= reader->colour_bands; band++) {
        TRY(read_band_row(reader, GDALGetMaskBand(GDALGetRasterBand(reader->dataset, band)), row));
        for (int x = 0; x < reader->width; x++)
            reader->has_data[x] |= reader->band_row[x] > 0;
    }
    return OK;
}

// The shade of a pixel without data is NAN.
static Status read_shades(const Reader *reader, int row) {
    if (reader->masked)
        TRY(mark_no_data(reader, row));
    double *shades = reader->shades;
    const double *values = reader->band_row;
    for (int band = 0; band < reader->colour_bands; band++) {
        TRY(read_band_row(reader, GDALGetRasterBand(reader->dataset, band + 1), row));
        double weight = reader->colour_bands == 1 ? 1 : luma_weights[band];
        for (int x = 0; x < reader->width; x++)
            shades[x] = reader->palette ? palette_shade(reader->palette, values[x])
                                        : (band ? shades[x] : 0) + weight * values[x];
    }
    if (reader->alpha)
        TRY(read_band_row(reader, reader->alpha, row));
    for (int x = 0; x < reader->width; x++) {
        if (reader->alpha)
            shades[x] = over_white(shades[x], values[x] / reader->white, reader->white);
        if (reader->masked && !reader->has_data[x])
            shades[x] = NAN;
        else if (!isfinite(shades[x]))
            return BAD_INPUT("%s: the pixel in column %d of row %d has no shade", reader->path,
                             x + 1, row + 1);
    }
    return OK;
}

static Status find_bands(Reader *reader) {
    int bands = GDALGetRasterCount(reader->dataset);
    if (bands < 1 || bands > 4)
        return BAD_INPUT("%s has %d bands, but a picture has 1 to 4", reader->path, bands);
    GDALRasterBandH first = GDALGetRasterBand(reader->dataset, 1);
    GDALRasterBandH last = GDALGetRasterBand(reader->dataset, bands);
    reader->colour_bands = bands < 3 ? 1 : 3;
    reader->palette = bands < 3 ? GDALGetRasterColorTable(first) : NULL;
    reader->alpha = GDALGetRasterColorInterpretation(last) == GCI_AlphaBand ? last : NULL;
    reader->masked = !reader->palette && (GDALGetMaskFlags(first) & GMF_NODATA);
    reader->white = GDALGetRasterDataType(first) == GDT_UInt16 ? UINT16_MAX : UINT8_MAX;
    return OK;
}

static Status read_silhouette(Arena *arena, Reader *reader, LatticeBitmap *silhouette) {
    int width = reader->width = GDALGetRasterXSize(reader->dataset);
    int height = GDALGetRasterYSize(reader->dataset);
    TRY(find_bands(reader));
    if ((double)width * height > MOST_PIXELS)
        return BAD_INPUT("%s has %d by %d pixels, but 2^32 is the most", reader->path, width,
                         height);
    *silhouette = (LatticeBitmap){(size_t)width, (size_t)height, NULL};
    TRY_ALLOCATE(arena, reader->shades, silhouette->width);
    TRY_ALLOCATE(arena, reader->band_row, silhouette->width);
    TRY_ALLOCATE(arena, reader->has_data, silhouette->width);
    double darkest = INFINITY, lightest = -INFINITY;
    bool any_without_data = false;
    for (int row = 0; row < height; row++) {
        TRY(read_shades(reader, row));
        for (int x = 0; x < width; x++) {
            darkest = fmin(darkest, reader->shades[x]);
            lightest = fmax(lightest, reader->shades[x]);
            any_without_data |= isnan(reader->shades[x]);
        }
    }
    if (darkest == lightest && any_without_data)
        lightest = INFINITY; // a figure of one shade on an empty ground
    if (darkest >= lightest)
        return BAD_INPUT("%s is all of one shade, so nothing tells solid from fluid", reader->path);
    TRY_ALLOCATE(arena, silhouette->is_dark, silhouette->width * silhouette->height);
    bool *is_dark = silhouette->is_dark;
    for (int row = 0; row < height; row++) {
        TRY(read_shades(reader, row));
        for (int x = 0; x < width; x++)
            *is_dark++ = reader->shades[x] < 0.5 * (darkest + lightest);
    }
    return OK;
}

Status lattice_read_picture(Arena *arena, const char *path, LatticeBitmap *silhouette) {
    Reader reader = {.path = path};
    gdal_begin();
    Status status = picture_open(path, &reader.dataset);
    if (status == OK) {
        status = read_silhouette(arena, &reader, silhouette);
        GDALClose(reader.dataset);
    }
    return gdal_end(status);
}
