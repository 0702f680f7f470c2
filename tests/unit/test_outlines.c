#include "support.h"

#include "geo/shapes.h"

static Status add_outline(const char *points) {
    Node root;
    ShapeSettings settings = {0};
    ShapeSet set = {.dimensions = 2, .unit = 1};
    const char *text = arena_format(test_arena(), "# a shape\npolygon: %s\n", points);
    TRY(document_parse(test_arena(), text, "case.yaml", &root));
    TRY(settings_read(test_arena(), shape_settings, &root, "", &settings));
    return shapes_add(test_arena(), &settings, &set);
}

static void a_crossing_is_refused_with_its_place(void **state) {
    assert_refused(add_outline("[[0, 0], [4, 2], [4, 0], [0, 2]]"),
                   "case.yaml:2: the outline crosses itself at (2, 1), where the edge from point 1 "
                   "to 2 meets that from 3 to 4");
    assert_refused(add_outline("[[0, 0], [1, 1], [3, 3], [3, -1], [1, 1], [0, 2]]"), "at (1, 1)");
    assert_refused(add_outline("[[0, 0], [4, 0], [2, 0], [2, 2]]"), "at (2, 0)");
}

static void simple_outlines_are_accepted(void **state) {
    assert_ok(add_outline("[[0, 0], [1, 0], [0, 1]]"));
    assert_ok(add_outline("[[0, 0], [1, 0], [1, 0], [2, 0], [2, 1], [0, 0]]"));
    assert_ok(add_outline("[[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]]"));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_crossing_is_refused_with_its_place),
                                       cmocka_unit_test(simple_outlines_are_accepted)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
