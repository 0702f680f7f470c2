// How the CPU shares out the items of a launch.
#include "device/atomics.h"
#include "device/kernel.h"
#include "support.h"

enum { MOST_ITEMS = 20000 };
static uint32_t visits[MOST_ITEMS + 1], misaligned;

static void visit(const void *granule, size_t begin, size_t end) {
    atomic_add_u32(&misaligned, begin % *(const size_t *)granule != 0);
    for (size_t i = begin; i < end; i++)
        atomic_add_u32(&visits[i], 1);
}

static void each_item_is_visited_once(void **state) {
    static const int threads[] = {1, 2, 3, 7, 45};
    for (size_t t = 0; t < COUNT_OF(threads); t++) {
        Device *device = device_open(BACKEND_CPU, 0, threads[t]);
        for (int trial = 0; trial < 30; trial++) {
            size_t count = (size_t)pow(MOST_ITEMS, test_random());
            size_t granule = (size_t)pow(100, test_random());
            memset(visits, 0, sizeof visits);
            cpu_launch(device, count, granule, visit, &granule);
            for (size_t i = 0; i <= MOST_ITEMS; i++)
                assert_int_equal(visits[i], i < count);
            assert_int_equal(misaligned, 0);
        }
        device_close(device);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_item_is_visited_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
