#include "plot/lettering.h"

#include <pango/pangocairo.h>

#include "base/status.h"

// Unhinted, so that the page is the same at every scale.
static PangoLayout *lay_out(cairo_t *canvas, Lettering style, const char *text) {
    PangoLayout *layout = pango_cairo_create_layout(canvas);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(pango_layout_get_context(layout), options);
    pango_context_set_round_glyph_positions(pango_layout_get_context(layout), false);
    cairo_font_options_destroy(options);

    PangoFontDescription *font = pango_font_description_from_string("DejaVu Sans");
    pango_font_description_set_weight(font,
                                      style.is_bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_absolute_size(font, style.size * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);

    char *valid = g_utf8_make_valid(text, -1); // a label may have been cut within a character
    pango_layout_set_text(layout, g_strdelimit(valid, "\n\r", ' '), -1);
    g_free(valid);
    if (style.room > 0) {
        pango_layout_set_width(layout, pango_units_from_double(style.room));
        pango_layout_set_height(layout, -style.most_lines);
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    }
    return layout;
}

static double width_of(PangoLayout *layout) {
    int width = 0;
    pango_layout_get_size(layout, &width, NULL);
    return pango_units_to_double(width);
}

double lettering_width(cairo_t *canvas, Lettering style, const char *text) {
    PangoLayout *layout = lay_out(canvas, style, text);
    double width = width_of(layout);
    g_object_unref(layout);
    return width;
}

void lettering_put(cairo_t *canvas, Lettering style, double x, double baseline, double align,
                   const char *text, bool as_path) {
    PangoLayout *layout = lay_out(canvas, style, text);
    if (style.room > 0 && pango_layout_get_unknown_glyphs_count(layout) > 0)
        warning("no font on this machine has all the letters of \"%s\"; install one, such as Noto",
                text);
    PangoLayoutIter *line = pango_layout_get_iter(layout);
    while (!pango_layout_iter_at_last_line(line))
        pango_layout_iter_next_line(line);
    cairo_move_to(canvas, x - align * width_of(layout),
                  baseline - pango_units_to_double(pango_layout_iter_get_baseline(line)));
    pango_layout_iter_free(line);
    (as_path ? pango_cairo_layout_path : pango_cairo_show_layout)(canvas, layout);
    g_object_unref(layout);
}
