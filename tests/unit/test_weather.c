// Dates, the sun and the boundary layer, against almanac values and their own equations.
#include "air/weather/boundary_layer.h"
#include "case/calendar.h"
#include "support.h"

static double parsed(const char *text) {
    double time = 0;
    assert_ok(calendar_parse(text, &time));
    return time;
}

static void spellings_give_one_time(void **state) {
    (void)state;
    const char *const spellings[] = {
        "2018-06-21T03:00Z",         "2018-06-21 03:00:00.0",  "20180621T0300",
        "2018/6/21 3:00 UTC",        "2018-06-20T21:00-06:00", "2018062103",
        "2018-06-21T08:30:00+0530",  "2018-06-20T24:00-03",    "21/06/2018 03:00",
        "June 20, 2018 11:00 PM -04"};
    for (size_t k = 0; k < COUNT_OF(spellings); k++)
        assert_near(parsed(spellings[k]), 1529550000, 0);
    double time = 0;
    assert_refused(calendar_parse("12/06/2018", &time), "year, month, day");
    assert_refused(calendar_parse("2018-06-21 13:00 PM", &time), "is not a time");
    assert_refused(calendar_parse("1900-02-29", &time), "no such time");
    assert_refused(calendar_parse("2018-06-21T24:01", &time), "no such time");
}

static void text_reads_back(void **state) {
    (void)state;
    for (int k = 0; k < 1000; k++) {
        double time = floor(1e10 * (test_random() - 0.5));
        assert_near(parsed(calendar_text(time).text), time, 0);
    }
    Date date = calendar_date(parsed("2020-12-31T23:59"));
    assert_int_equal(date.weekday, 3);
    assert_int_equal(date.day_of_year, 366);
}

static void the_sun_is_where_geometry_puts_it(void **state) {
    (void)state;
    assert_near(asin(sun_height(parsed("2021-06-21T12:02"), 0, 51.48)) / WEATHER_DEGREE,
                90 - 51.48 + 23.44, 0.05);
    assert_near(asin(sun_height(parsed("2021-12-21T05:58"), 90, -23.44)) / WEATHER_DEGREE, 90, 0.3);
    assert_near(sun_height(parsed("2021-03-20T06:07:30"), 0, 0), 0, 0.003);
}

// Integrates the Businger-Dyer gradient, (1 - 16 z/L)^(-1/4) / z.
static void the_unstable_profile_has_its_gradient(void **state) {
    (void)state;
    double speed = 0, step = log(80 / 0.1) / 1000;
    for (int k = 0; k < 1000; k++)
        speed += step * pow(1 + 16 * 0.1 * exp((k + 0.5) * step) / 25, -0.25);
    assert_near(similarity_speed(80, 0.1, -1 / 25.0), speed, 1e-4);
}

static void any_weather_gives_a_sound_layer(void **state) {
    (void)state;
    for (int k = 0; k < 3000; k++) {
        SurfaceConditions air = {.speed = k % 5 ? 30 * pow(test_random(), 3) : 0,
                                 .height = 1 + 99 * test_random(),
                                 .time = 4e7 * test_random(),
                                 .lon = 360 * test_random(),
                                 .lat = 180 * test_random() - 90};
        for (int q = 0; q < WEATHER_QUANTITY_COUNT; q++)
            air.values[q] = NAN;
        air.values[WEATHER_ROUGHNESS] = pow(10, 4.5 * test_random() - 4);
        air.values[WEATHER_CLOUD_COVER] = test_random();
        BoundaryLayer layer = boundary_layer_diagnose(&air);
        assert_true(layer.mixing_height >= 50 && layer.mixing_height <= 4000);
        assert_true(layer.inverse_obukhov > 0 || sun_height(air.time, air.lon, air.lat) > 0);
        assert_true((layer.convective_velocity > 0) == (layer.inverse_obukhov < 0));
        assert_near(layer.friction_velocity / 0.4 *
                        similarity_speed(air.height, layer.roughness, layer.inverse_obukhov),
                    air.speed, 1e-4 * air.speed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(spellings_give_one_time),
                                       cmocka_unit_test(text_reads_back),
                                       cmocka_unit_test(the_sun_is_where_geometry_puts_it),
                                       cmocka_unit_test(the_unstable_profile_has_its_gradient),
                                       cmocka_unit_test(any_weather_gives_a_sound_layer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
