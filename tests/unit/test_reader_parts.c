/* The parts of the reader that the program's own tests cannot reach cheaply. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "cf/units.h"
#include "grid/axis.h"
#include "netcdf/gunzip.h"

static void speeds_are_known_in_many_spellings(void **state)
{
    (void)state;
    static const struct {
        const char *unit;
        double factor;
    } known[] = {
        {"m/s", 1},
        {"M/S", 1},
        {"ms-1", 1},
        {"m.s^-1", 1},
        {"m s^{-1}", 1},
        {"m / sec", 1},
        {"meter second-1", 1},
        {"Metres per second", 1},
        {"meters/second", 1},
        {"cms-1", 0.01},
        {"CM/SEC", 0.01},
        {"mm s-1", 0.001},
        {"km/h", 1 / 3.6},
        {"m/day", 1 / 86400.0},
        {"kts", 1852 / 3600.0},
        {"Knots", 1852 / 3600.0},
        {"0.01 m/s", 0.01},
        {"mile/hour", 0.44704},
        {"m s\xe2\x81\xbb\xc2\xb9", 1},
        {"m/ms", 1000},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        double factor = 0;
        assert_true(unit_factor(known[i].unit, MEASURE_SPEED, &factor));
        assert_true(fabs(factor / known[i].factor - 1) < 1e-12);
    }
}

static void other_units_are_not_speeds(void **state)
{
    (void)state;
    static const char *const others[] = {"",      "m",      "1",       "m s",
                                         "m/s2",  "m s-2",  "s/m",     "m2 s-1",
                                         "m/s-1", "-1 m/s", "m/s @ 3", "lg(re m/s)"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        double factor = 0;
        assert_false(unit_factor(others[i], MEASURE_SPEED, &factor));
    }
}

/* Nodes at (first + 2 i) / (2 parts) degrees, stored as floats. */
static void assert_recovered(int first, int parts, size_t count)
{
    double values[200] = {0};
    for (size_t i = 0; i < count; i++)
        values[i] = (float)((first + 2.0 * i) / (2 * parts));
    mapped_axis axis;
    ltve_error error;
    assert_int_equal(axis_normalise(values, count, AXIS_LONGITUDE, &axis, &error), LTVE_OK);
    assert_true(axis.normal.even);
    for (size_t i = 0; i < count; i++)
        assert_true(axis.normal.nodes[i] == (first + 2.0 * i) / (2 * parts));
    axis_release(&axis);
}

static void float_axes_come_back_as_they_were_meant(void **state)
{
    (void)state;
    static const int parts[] = {3, 4, 8, 10, 12, 20, 24, 25, 36, 48, 50, 60, 100};
    for (size_t p = 0; p < COUNT_OF(parts); p++)
        for (int first = -360 * parts[p]; first < 580 * parts[p]; first += 37 * parts[p] + 1) {
            assert_recovered(first, parts[p], 5);
            assert_recovered(first, parts[p], 200);
        }
}

static void unpacking_stops_at_the_limit(void **state)
{
    (void)state;
    static const char zeros[200000];
    char path[] = "/tmp/ltve-test-XXXXXX";
    gzFile packed = gzdopen(mkstemp(path), "wb");
    assert_int_equal(gzwrite(packed, zeros, sizeof zeros), sizeof zeros);
    assert_int_equal(gzclose(packed), Z_OK);

    FILE *copy = tmpfile();
    ltve_error error;
    assert_int_equal(gunzip(path, copy, 100000, &error), LTVE_TOO_LARGE);
    assert_non_null(strstr(error.message, "limit of 100 kB"));
    assert_in_range(ftell(copy), 0, 100000);
    rewind(copy);
    assert_int_equal(gunzip(path, copy, sizeof zeros, &error), LTVE_OK);
    assert_int_equal(ftell(copy), sizeof zeros);
    fclose(copy);
    unlink(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(speeds_are_known_in_many_spellings),
        cmocka_unit_test(other_units_are_not_speeds),
        cmocka_unit_test(float_axes_come_back_as_they_were_meant),
        cmocka_unit_test(unpacking_stops_at_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
