#include "plot/survey_plot.h"

#include <math.h>

#include "plot/axes.h"

enum { SIDE = 400, KEY_ROW = 34, MOST_KEYS = 10 };

static void draw_dot(cairo_t *canvas, double x, double y, size_t grid) {
    Colour colour = line_colour(grid);
    cairo_arc(canvas, x, y, 2.6, 0, 2 * M_PI);
    cairo_set_source_rgba(canvas, colour.red, colour.green, colour.blue, 0.75);
    cairo_fill(canvas);
}

// Agreement, and dashed, a factor of two either way.
static void draw_guides(cairo_t *canvas, const PlotFrame *frame) {
    frame_clip(canvas, frame);
    canvas_colour(canvas, (Colour){0.5, 0.5, 0.5});
    cairo_set_line_width(canvas, 0.7);
    for (int power = -1; power <= 1; power++) {
        cairo_set_dash(canvas, (double[]){3}, power != 0, 0);
        cairo_move_to(canvas, frame_x(frame, 0), frame_y(frame, 0));
        cairo_line_to(canvas, frame_x(frame, frame->x.high),
                      frame_y(frame, ldexp(frame->x.high, power)));
        cairo_stroke(canvas);
    }
    cairo_restore(canvas);
}

static PlotLabel fit_in_words(SurveyFit fit) {
    PlotLabel words;
    snprintf(words.text, sizeof words.text, "K = %.2f, κ = %.2f, %zu place%s", fit.k, fit.kappa,
             fit.count, fit.count == 1 ? "" : "s");
    return words;
}

static void draw_key(cairo_t *canvas, const PlotFrame *frame, const Survey *survey) {
    double left = frame->left + frame->width + 20;
    for (size_t grid = 0, rows = 0; grid < survey->grids.count && rows < MOST_KEYS; grid++) {
        SurveyFit fit = survey_fit(survey, grid);
        if (fit.count == 0)
            continue;
        double top = frame->top + 8 + KEY_ROW * (double)rows++;
        draw_dot(canvas, left, top, grid);
        canvas_text(canvas, left + 9, top, 0,
                    grid ? survey->grids.items[grid].name : "outside the nests");
        canvas_text(canvas, left + 9, top + 13, 0, fit_in_words(fit).text);
    }
}

cairo_t *plot_survey(const Plot *plot, const Survey *survey) {
    const SurveyPlace *end = survey->places + survey->count;
    double highest = 0;
    for (const SurveyPlace *place = survey->places; place < end; place++)
        highest = fmax(highest, fmax(place->observed, place->modelled));
    PlotRange range = isnan(plot->range.low) ? (PlotRange){0, 1.05 * highest} : plot->range;
    PlotFrame frame = {MARGIN_LEFT, MARGIN_TOP, SIDE, SIDE, range, range};
    PlotLabel subtitle;
    snprintf(subtitle.text, sizeof subtitle.text,
             "Run-up against the survey: %.60s. The dashed lines are a factor of two.",
             fit_in_words(survey_fit(survey, SIZE_MAX)).text);
    cairo_t *canvas = canvas_begin(MARGIN_TOP + SIDE + MARGIN_BOTTOM, plot->title, subtitle.text);
    draw_guides(canvas, &frame);
    frame_clip(canvas, &frame);
    for (const SurveyPlace *place = survey->places; place < end; place++)
        draw_dot(canvas, frame_x(&frame, place->observed), frame_y(&frame, place->modelled),
                 place->grid);
    cairo_restore(canvas);
    axes_draw(canvas, &frame, "surveyed height (m)", "modelled height (m)");
    if (survey->grids.count > 1)
        draw_key(canvas, &frame, survey);
    return canvas;
}
