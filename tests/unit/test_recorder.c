// The schedule of records against a count by brute force, and what the run does with a wrong step.
#include "support.h"

#include "record/recorder.h"

enum { MOST_TIMES = 400, STREAMS = 3 };

typedef struct {
    const Recorder *recorder;
    double times[MOST_TIMES];
    size_t count;
} Log;

static Status note_time(void *context, struct Run *run) {
    Log *log = context;
    require(log->count < MOST_TIMES, "too many records");
    log->times[log->count++] = log->recorder->clock.time;
    return OK;
}

// With steps of random length. Halfway, the recorder is made anew, as for a resumed run.
static void run_streams(Timing timing, const double *intervals, Log *logs) {
    Recorder recorder = {0};
    Stream streams[STREAMS];
    for (int half = 0; half < 2; half++) {
        Clock saved = recorder.clock;
        recorder = (Recorder){.clock.timing = timing};
        for (size_t k = 0; k < STREAMS; k++) {
            logs[k].recorder = &recorder;
            streams[k] = (Stream){intervals[k], .with_start = k == 0, .fill = note_time,
                                  .context = &logs[k]};
            assert_ok(recorder_add(&recorder, &streams[k]));
        }
        if (half == 1)
            recorder_resume(&recorder, saved.time, saved.steps);
        assert_ok(recorder_write_due(&recorder, NULL, NULL));
        while (recorder.clock.time < (half ? timing.end : timing.end / 2)) {
            double until = recorder_next(&recorder);
            double free = timing.tick > 0 ? (double)(recorder.clock.steps + 1) * timing.tick
                                          : recorder.clock.time + 0.2 * test_random() + 1e-3;
            assert_ok(recorder_advance(&recorder, fmin(free, until), until));
            assert_ok(recorder_write_due(&recorder, NULL, NULL));
        }
    }
    assert_true(clock_has_ended(&recorder.clock));
    for (size_t k = 0; k < STREAMS; k++)
        logs[k].recorder = NULL;
}

// Intervals and ends are whole tenths, whose multiples do not meet exactly in binary.
static void records_fall_on_multiples_and_on_the_end(void **state) {
    for (int trial = 0; trial < 300; trial++) {
        int end = 1 + (int)(200 * test_random()), tenths[STREAMS];
        double intervals[STREAMS];
        Log logs[STREAMS] = {0};
        for (size_t k = 0; k < STREAMS; k++)
            intervals[k] = (tenths[k] = 1 + (int)(30 * test_random())) / 10.0;
        run_streams((Timing){.end = end / 10.0}, intervals, logs);
        for (size_t k = 0; k < STREAMS; k++) {
            size_t found = 0;
            for (int time = k == 0 ? 0 : 1; time <= end; time++)
                if (time % tenths[k] == 0 || time == end)
                    assert_near(logs[k].times[found++], time / 10.0, 1e-12);
            assert_int_equal(logs[k].count, found);
        }
    }
}

static void with_fixed_steps_they_fall_on_the_nearest(void **state) {
    const double tick = 3e-7;
    for (int trial = 0; trial < 300; trial++) {
        int end = 1 + (int)(200 * test_random());
        double intervals[STREAMS] = {20 * test_random() * tick, 3 * test_random() * tick, NAN};
        Log logs[STREAMS] = {0};
        run_streams((Timing){end * tick, .tick = tick}, intervals, logs);
        for (size_t k = 0; k < STREAMS; k++) {
            size_t found = 0;
            for (int step = k == 0 ? 0 : 1; step <= end; step++) {
                bool is_due = step == end || intervals[k] <= tick;
                for (int multiple = 0; multiple <= end; multiple++)
                    is_due |= round(multiple * intervals[k] / tick) == step;
                if (is_due)
                    assert_near(logs[k].times[found++], step * tick, 0);
            }
            assert_int_equal(logs[k].count, found);
        }
    }
}

static void a_step_must_advance_and_must_not_overshoot(void **state) {
    Recorder recorder = {.clock.timing.end = 2};
    assert_int_equal(recorder_advance(&recorder, 1.01, 1), SPINDRIFT_FAILED);
    assert_int_equal(recorder_advance(&recorder, 0, 1), SPINDRIFT_FAILED);
    assert_int_equal(recorder_advance(&recorder, NAN, 1), SPINDRIFT_FAILED);
    assert_ok(recorder_advance(&recorder, 1, 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_fall_on_multiples_and_on_the_end),
        cmocka_unit_test(with_fixed_steps_they_fall_on_the_nearest),
        cmocka_unit_test(a_step_must_advance_and_must_not_overshoot)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
