#include "plot/plane.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "plot/arrows.h"
#include "plot/backdrop.h"
#include "plot/isopleths.h"

enum { WIDEST_FRAME = PAGE_WIDTH - MARGIN_LEFT - 100, TALLEST_FRAME = 560, LOWEST_FRAME = 130 };
enum { PIXELS_PER_POINT = 2, DECADES_SHOWN = 5 };

typedef struct {
    const Section *field;
    Section terrain, solids, outline_x, outline_y;
    ColourScale scale;
    PlotRange heights;
    double relief; // exaggerates slopes, so that gentle ground still shows its form
    bool is_map, has_isopleths;
} Scene;

// A place along an axis: between two of its points.
typedef struct {
    size_t below, above;
    double share;
} Between;

static Between locate(const Coordinate *axis, double at) {
    size_t low = 0, high = axis->length - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(axis->values[middle] <= at ? &low : &high) = middle;
    }
    double share =
        high > low
            ? fmin(fmax((at - axis->values[low]) / (axis->values[high] - axis->values[low]), 0), 1)
            : 0;
    return (Between){low, high, share};
}

// Bilinear among the corners that have a value; NaN where they have less than the least weight.
static double blend(const Section *plane, Between column, Between row, double least_weight) {
    double sum = 0, weights = 0;
    for (int corner = 0; corner < 4; corner++) {
        double value = plane->values[(corner / 2 ? row.above : row.below) * plane->axes[1].length +
                                     (corner % 2 ? column.above : column.below)];
        double weight = (corner / 2 ? row.share : 1 - row.share) *
                        (corner % 2 ? column.share : 1 - column.share);
        if (!isnan(value))
            sum += weight * value, weights += weight;
    }
    return weights >= least_weight ? sum / weights : NAN;
}

static double interpolate(const Section *plane, Between column, Between row) {
    return blend(plane, column, row, 0.5);
}

static PlotRange outer_edges(const Coordinate *axis) {
    const double *at = axis->values;
    size_t last = axis->length - 1;
    return last ? (PlotRange){1.5 * at[0] - 0.5 * at[1], 1.5 * at[last] - 0.5 * at[last - 1]}
                : range_padded((PlotRange){*at, *at}, 0);
}

static ColourScale choose_scale(const Plot *plot) {
    PlotRange range = plot->spread.range;
    ColourScale scale = {strcmp(plot->style, "water") == 0 ? PALETTE_WATER : PALETTE_SEQUENTIAL,
                         range_padded(range, 0), false};
    double largest = fmax(-range.low, range.high);
    bool logarithmic =
        strcmp(plot->style, "logarithmic") == 0 || strcmp(plot->style, "isopleths") == 0;
    if (logarithmic && range.high > 0 && !(plot->range.low <= 0)) {
        double top = pow(10, ceil(log10(range.high)));
        scale = (ColourScale){PALETTE_SEQUENTIAL, {top * pow(10, -DECADES_SHOWN), top}, true};
    } else if (strcmp(plot->style, "signed") == 0 && largest > 0) {
        double limit = fmin(largest, 4 * sqrt(plot->spread.sum_of_squares / plot->spread.count));
        scale = (ColourScale){PALETTE_DIVERGING, {-limit, limit}, false};
    } else if (range.low < -0.15 * largest && range.high > 0.15 * largest &&
               isnan(plot->range.low)) {
        scale = (ColourScale){PALETTE_DIVERGING, {-largest, largest}, false};
    }
    if (!isnan(plot->range.low))
        scale.range = plot->range;
    return scale;
}

// Brightness under a light from the north-west: 0 on level ground, and from -1 to 1.
static double hill_shade(const Scene *scene, double x, double y) {
    const Coordinate *axes = scene->terrain.axes;
    PlotRange across = outer_edges(&axes[1]);
    double reach = (across.high - across.low) / (double)axes[1].length;
    double towards =
        interpolate(&scene->terrain, locate(&axes[1], x - reach), locate(&axes[0], y + reach));
    double away =
        interpolate(&scene->terrain, locate(&axes[1], x + reach), locate(&axes[0], y - reach));
    return isnan(away - towards) ? 0
                                 : tanh(scene->relief * (away - towards) / (2 * M_SQRT2 * reach));
}

static Colour map_colour(const Scene *scene, double x, double y) {
    const Section *field = scene->field;
    Between column = locate(&field->axes[1], x), row = locate(&field->axes[0], y);
    // Where solids are drawn by their outlines, the field is carried right up to them.
    bool by_outline = scene->solids.values && scene->outline_x.values &&
                      !isnan(blend(&scene->solids, column, row, 1e-9));
    double value = blend(field, column, row, by_outline ? 1e-9 : 0.5);
    bool shown = !isnan(value) && !scene->has_isopleths &&
                 !(scene->scale.logarithmic && value < scene->scale.range.low);
    if (scene->solids.values && !by_outline && !isnan(interpolate(&scene->solids, column, row)))
        return shown ? colour_mix(SOLID_COLOUR, scale_colour(scene->scale, value), 0.4)
                     : SOLID_COLOUR;
    if (!scene->terrain.values)
        return shown ? scale_colour(scene->scale, value) : (Colour){0.85, 0.85, 0.85};
    double height = interpolate(&scene->terrain, column, row), shade = hill_shade(scene, x, y);
    Colour colour =
        shown ? scale_colour(scene->scale, value)
              : palette_colour(PALETTE_LAND, (height - scene->heights.low) /
                                                 (scene->heights.high - scene->heights.low));
    return colour_mix(colour, shade > 0 ? (Colour){1, 1, 1} : (Colour){0, 0, 0},
                      fabs(shade) * (shown ? 0.15 : 0.4));
}

// The field's heights are above the ground.
static Colour slice_colour(const Scene *scene, double x, double z) {
    Between column = locate(&scene->field->axes[1], x);
    const double *ground = scene->terrain.values;
    const Coordinate *heights = &scene->field->axes[0];
    if (ground)
        z -= ground[column.below] + column.share * (ground[column.above] - ground[column.below]);
    double value = interpolate(scene->field, column, locate(heights, z));
    if (z < 0 || isnan(value))
        return z < 0 ? GROUND_COLOUR : SOLID_COLOUR;
    bool blank = z > heights->values[heights->length - 1] ||
                 (scene->scale.logarithmic && value < scene->scale.range.low);
    return blank ? (Colour){1, 1, 1} : scale_colour(scene->scale, value);
}

static void paint(cairo_t *canvas, const PlotFrame *frame, const Scene *scene) {
    int width = (int)ceil(PIXELS_PER_POINT * frame->width),
        height = (int)ceil(PIXELS_PER_POINT * frame->height);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    unsigned char *bytes = cairo_image_surface_get_data(image);
    for (int j = 0; bytes && j < height; j++) {
        uint32_t *pixels = (void *)(bytes + j * cairo_image_surface_get_stride(image));
        double y = frame->y.high - (j + 0.5) / height * (frame->y.high - frame->y.low);
        for (int i = 0; i < width; i++) {
            double x = frame->x.low + (i + 0.5) / width * (frame->x.high - frame->x.low);
            Colour colour = scene->is_map ? map_colour(scene, x, y) : slice_colour(scene, x, y);
            pixels[i] = (uint32_t)(255 * colour.red) << 16 | (uint32_t)(255 * colour.green) << 8 |
                        (uint32_t)(255 * colour.blue);
        }
    }
    cairo_surface_mark_dirty(image);
    frame_clip(canvas, frame);
    cairo_translate(canvas, frame->left, frame->top);
    cairo_scale(canvas, frame->width / width, frame->height / height);
    cairo_set_source_surface(canvas, image, 0, 0);
    cairo_paint(canvas);
    cairo_restore(canvas);
    cairo_surface_destroy(image);
}

static void trace_outlines(cairo_t *canvas, const PlotFrame *frame, const Scene *scene) {
    for (size_t k = 0; k < scene->outline_x.count && k < scene->outline_y.count; k++) {
        if (isnan(scene->outline_x.values[k])) {
            cairo_close_path(canvas);
            cairo_new_sub_path(canvas);
        } else {
            cairo_line_to(canvas, frame_x(frame, scene->outline_x.values[k]),
                          frame_y(frame, scene->outline_y.values[k]));
        }
    }
}

// Water over the top of a solid is shallow, and must not bleed out from under its outline. Water in
// a room is outside the outline, and stays.
static Status hide_under_outlines(const Scene *scene, PlotFrame frame) {
    const Section *field = scene->field;
    frame.left = frame.top = 0;
    frame.width *= PIXELS_PER_POINT, frame.height *= PIXELS_PER_POINT;
    cairo_surface_t *mask =
        cairo_image_surface_create(CAIRO_FORMAT_A8, (int)frame.width + 1, (int)frame.height + 1);
    cairo_t *canvas = cairo_create(mask);
    trace_outlines(canvas, &frame, scene);
    cairo_fill(canvas);
    cairo_destroy(canvas);
    cairo_surface_flush(mask);
    const unsigned char *cover = cairo_image_surface_get_data(mask);
    for (size_t k = 0; cover && k < field->count && k < scene->solids.count; k++) {
        double x = frame_x(&frame, field->axes[1].values[k % field->axes[1].length]),
               y = frame_y(&frame, field->axes[0].values[k / field->axes[1].length]);
        if (!isnan(scene->solids.values[k]) && x >= 0 && y >= 0 && x <= frame.width &&
            y <= frame.height && cover[(int)y * cairo_image_surface_get_stride(mask) + (int)x])
            field->values[k] = NAN;
    }
    bool was_drawn = cover != NULL;
    cairo_surface_destroy(mask);
    TRY_MEMORY(was_drawn);
    return OK;
}

static void draw_outlines(cairo_t *canvas, const PlotFrame *frame, const Scene *scene) {
    frame_clip(canvas, frame);
    trace_outlines(canvas, frame, scene);
    canvas_colour(canvas, SOLID_COLOUR);
    cairo_fill_preserve(canvas);
    cairo_set_source_rgb(canvas, 0.15, 0.15, 0.15);
    cairo_set_line_width(canvas, 0.4);
    cairo_stroke(canvas);
    cairo_restore(canvas);
}

// Maps keep their proportions unless that would leave a sliver.
static PlotFrame choose_frame(const Scene *scene) {
    const Coordinate *axes = scene->field->axes;
    PlotFrame frame = {MARGIN_LEFT,           MARGIN_TOP,           WIDEST_FRAME, 280,
                       outer_edges(&axes[1]), outer_edges(&axes[0])};
    if (!scene->is_map) {
        PlotRange ground =
            scene->terrain.values
                ? range_including(EMPTY_RANGE, scene->terrain.values, scene->terrain.count)
                : (PlotRange){0, 0};
        frame.y = range_padded(
            (PlotRange){ground.low, ground.high + axes[0].values[axes[0].length - 1]}, 0);
        return frame;
    }
    double aspect = (frame.y.high - frame.y.low) / (frame.x.high - frame.x.low);
    frame.height = fmin(fmax(aspect * WIDEST_FRAME, LOWEST_FRAME), TALLEST_FRAME);
    frame.width = fmin(fmax(frame.height / aspect, LOWEST_FRAME), WIDEST_FRAME);
    return frame;
}

// A nest's axes, such as centre_x, are the map's own x and y.
static const char *axis_name(const Coordinate *axis) {
    return text_ends_with(axis->name, "_x")   ? "x"
           : text_ends_with(axis->name, "_y") ? "y"
                                              : axis->name;
}

static void draw_axes(cairo_t *canvas, PlotFrame frame, const Scene *scene) {
    const Coordinate *across = &scene->field->axes[1], *up = &scene->field->axes[0];
    const char *across_units = range_in_handy_units(&frame.x, across->units);
    const char *up_units = range_in_handy_units(&frame.y, up->units);
    frame_draw_axes(canvas, &frame, label_with_units(axis_name(across), across_units).text,
                    label_with_units(scene->is_map ? axis_name(up) : "z", up_units).text);
}

Status plot_plane(const Plot *plot, cairo_t **page) {
    const Section *field = &plot->section;
    Scene scene = {field, .scale = choose_scale(plot),
                   .is_map = strcmp(field->axes[0].name, "height") != 0};
    scene.has_isopleths = scene.is_map && strcmp(plot->style, "isopleths") == 0;
    const char *x = field->axes[1].name; // a nest's, such as centre_x, has a terrain of its own
    const char *terrain = arena_format(plot->arena, "%.*sterrain", (int)strlen(x) - 1, x);
    TRY_MEMORY(terrain);
    TRY(plot_backdrop(plot, terrain, &scene.terrain));
    TRY(plot_backdrop(plot, "solid_top", &scene.solids));
    PlotFrame frame = choose_frame(&scene);
    if (scene.is_map && scene.solids.values && dataset_has(&plot->dataset, "outline_x")) {
        TRY(dataset_read(&plot->dataset, "outline_x", NULL, 0, &scene.outline_x));
        TRY(dataset_read(&plot->dataset, "outline_y", NULL, 0, &scene.outline_y));
        TRY(hide_under_outlines(&scene, frame));
    }
    scene.heights =
        range_padded(range_including(EMPTY_RANGE, scene.terrain.values, scene.terrain.count), 0);
    scene.relief =
        fmin(0.2 * (frame.x.high - frame.x.low) / (scene.heights.high - scene.heights.low), 10);

    cairo_t *canvas =
        canvas_begin(MARGIN_TOP + frame.height + MARGIN_BOTTOM, plot->title, plot->subtitle);
    paint(canvas, &frame, &scene);
    draw_outlines(canvas, &frame, &scene);
    Status status = strcmp(plot->style, "wind") == 0 ? plot_arrows(plot, canvas, &frame)
                    : scene.has_isopleths            ? plot_isopleths(plot, canvas, &frame)
                                                     : OK;
    if (status != OK)
        return cairo_destroy(canvas), status;
    draw_axes(canvas, frame, &scene);
    if (!scene.has_isopleths)
        frame_draw_colour_bar(canvas, &frame, scene.scale,
                              label_with_units(field->name, field->units).text);
    *page = canvas;
    return OK;
}
