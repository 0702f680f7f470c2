#include "plot/sampling.h"

#include <math.h>

AxisPlace sampling_locate(const Coordinate *axis, double at) {
    const double *points = axis->values;
    size_t low = 0, high = axis->length - 1;
    double even = (at - points[0]) / (points[high] - points[0]) * (double)high;
    size_t guess = even > 0 && even < (double)high ? (size_t)even : 0;
    if (high > 0 && points[guess] <= at && at < points[guess + 1])
        low = guess, high = guess + 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(points[middle] <= at ? &low : &high) = middle;
    }
    double share = high > low ? (at - points[low]) / (points[high] - points[low]) : 0;
    return (AxisPlace){low, high, share < 0 ? 0 : share > 1 ? 1 : share};
}

PlaneSample sampling_blend(const Section *plane, AxisPlace column, AxisPlace row) {
    double sum = 0, weights = 0;
    for (int corner = 0; plane->values && corner < 4; corner++) {
        double value = plane->values[(corner / 2 ? row.above : row.below) * plane->axes[1].length +
                                     (corner % 2 ? column.above : column.below)];
        double weight = (corner / 2 ? row.share : 1 - row.share) *
                        (corner % 2 ? column.share : 1 - column.share);
        if (!isnan(value))
            sum += weight * value, weights += weight;
    }
    return (PlaneSample){weights > 0 ? sum / weights : NAN, weights};
}

double sampling_value(const Section *plane, AxisPlace column, AxisPlace row) {
    PlaneSample sample = sampling_blend(plane, column, row);
    return sample.weight >= 0.5 ? sample.value : NAN;
}

PlotRange sampling_outer_edges(const Coordinate *axis) {
    const double *at = axis->values;
    size_t last = axis->length - 1;
    return last ? (PlotRange){1.5 * at[0] - 0.5 * at[1], 1.5 * at[last] - 0.5 * at[last - 1]}
                : range_padded((PlotRange){*at, *at}, 0);
}

uint32_t sampling_pixel(Colour colour) {
    return 255U << 24 | (uint32_t)(255 * colour.red) << 16 | (uint32_t)(255 * colour.green) << 8 |
           (uint32_t)(255 * colour.blue);
}

void sampling_paint_image(cairo_t *canvas, const PlotFrame *frame, cairo_surface_t *image) {
    cairo_surface_mark_dirty(image);
    frame_clip(canvas, frame);
    cairo_translate(canvas, frame->left, frame->top);
    cairo_scale(canvas, frame->width / cairo_image_surface_get_width(image),
                frame->height / cairo_image_surface_get_height(image));
    cairo_set_source_surface(canvas, image, 0, 0);
    cairo_paint(canvas);
    cairo_restore(canvas);
    cairo_surface_destroy(image);
}

void sampling_paint(cairo_t *canvas, const PlotFrame *frame, PixelColour *colour_at,
                    const void *scene) {
    int width = (int)ceil(PIXELS_PER_POINT * frame->width),
        height = (int)ceil(PIXELS_PER_POINT * frame->height);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    unsigned char *bytes = cairo_image_surface_get_data(image);
    for (int j = 0; bytes && j < height; j++) {
        uint32_t *pixels = (void *)(bytes + j * cairo_image_surface_get_stride(image));
        double y = frame->y.high - (j + 0.5) / height * (frame->y.high - frame->y.low);
        for (int i = 0; i < width; i++) {
            double x = frame->x.low + (i + 0.5) / width * (frame->x.high - frame->x.low);
            pixels[i] = sampling_pixel(colour_at(scene, x, y));
        }
    }
    sampling_paint_image(canvas, frame, image);
}
