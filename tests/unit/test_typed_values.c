/* Values as users type them. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "base/parse.h"

#define NEW_YEAR_2014 1388534400.0

static ltve_error error;

static void assert_refused(ltve_status status, const char *cause)
{
    assert_int_equal(status, LTVE_USAGE);
    if (!strstr(error.message, cause))
        fail_msg("'%s' lacks '%s'", error.message, cause);
}

static void numbers_and_fractions(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double value;
    } good[] = {{"0.25", 0.25},     {".5", 0.5}, {"1/12", 1.0 / 12}, {" 1.5 / 3\r", 0.5},
                {"-2.5e-1", -0.25}, {"+7", 7},   {"\u22124", -4}};
    optional_number number = {0};
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        assert_int_equal(parse_number(good[i].text, &number, &error), LTVE_OK);
        assert_true(number.given && number.value == good[i].value);
    }
    static const char *const bad[] = {"",    "1/0", "1/",    "1/2/3", "nan",
                                      "inf", "0x8", "1e999", "1 2",   "12km"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_refused(parse_number(bad[i], &number, &error), "is not a number");
    assert_refused(parse_number("0,25", &number, &error), "the decimal mark is a point");
    assert_string_equal(label_number(0.1).text, "0.1");
    assert_string_equal(label_number(0.1 + 0.2).text, "0.30000000000000004");
}

static void counts(void **state)
{
    (void)state;
    size_t count = 0;
    assert_int_equal(parse_count("1e3", &count, &error), LTVE_OK);
    assert_int_equal(count, 1000);
    assert_int_equal(parse_whole("0", 0, &count, &error), LTVE_OK);
    assert_int_equal(count, 0);
    static const char *const bad[] = {"0", "-1", "2.5", "18446744073709551617", "ten"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_refused(parse_count(bad[i], &count, &error), "whole number");
}

static void durations_and_distances(void **state)
{
    (void)state;
    static const char *const fifty_days[] = {"50d",      "50D",      "50 days",  "50 Day", "1200h",
                                             "1200 hrs", "72000min", "4320000s", "100/2d"};
    quantity typed;
    double length = 0;
    for (size_t i = 0; i < COUNT_OF(fifty_days); i++) {
        assert_int_equal(parse_duration(fifty_days[i], &typed, &error), LTVE_OK);
        assert_int_equal(duration_resolve(typed, CALENDAR_NOLEAP, "-d", &length, &error), LTVE_OK);
        assert_true(length == 50 * 86400);
    }
    assert_refused(duration_resolve(typed, CALENDAR_NONE, "-d", &length, &error), "plain number");
    assert_int_equal(parse_duration("-1.5", &typed, &error), LTVE_OK);
    assert_refused(duration_resolve(typed, CALENDAR_STANDARD, "-d", &length, &error), "-1.5d");
    static const char *const bad[] = {"5m", "5ms", "1 month", "1y", "d", "1d6h", "1 d d", "1,5d"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_refused(parse_duration(bad[i], &typed, &error), "is not a duration");

    assert_int_equal(parse_distance("1.5 Kilometres", &typed, &error), LTVE_OK);
    assert_true(typed.has_unit && typed.value == 1500);
    assert_refused(parse_distance("3 miles", &typed, &error), "is not a distance");
}

static ltve_status time_of(const char *text, double *time)
{
    moment when;
    TRY(parse_moment(text, &when, &error));
    return moment_resolve(when, CALENDAR_STANDARD, "--start", time, &error);
}

static void dates(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double seconds;
    } good[] = {{"2014-01-01", 0},
                {"2014-1-1", 0},
                {"20140101", 0},
                {"2014/01/01", 0},
                {"2014-01-01Z", 0},
                {"2014-01-01T06", 21600},
                {"2014-01-01 6:30", 23400},
                {"2014-01-01t06:30:15.5z", 23415.5},
                {"20140101T063015Z", 23415},
                {"2014-01-01 06:00 UTC\r", 21600},
                {"2014-01-01T00:00+05:30", -19800},
                {"2013-12-31T19:00:00-0500", 0},
                {"2013-12-31T24:00", 0}};
    double time = 0;
    for (size_t i = 0; i < COUNT_OF(good); i++)
        if (time_of(good[i].text, &time) != LTVE_OK || time != NEW_YEAR_2014 + good[i].seconds)
            fail_msg("%s was misread", good[i].text);
    static const char *const ambiguous[] = {"01/02/2014", "1-2-14", "01.02.2014", "14-01-02"};
    for (size_t i = 0; i < COUNT_OF(ambiguous); i++)
        assert_refused(time_of(ambiguous[i], &time), "ambiguous");
    static const char *const bad[] = {"2014",        "2014-01",          "2014-13-01",
                                      "2014-01/01",  "2014-01-01T25:00", "2014-01-01T06:61",
                                      "2014-01-011", "2014-01-01-06",    "2014-01-01 6 PM",
                                      "140101",      "yesterday",        ""};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_refused(time_of(bad[i], &time), "is not a date");
    assert_refused(time_of("2014-02-29", &time), "has no 2014-02-29");
}

static ltve_status box_of(const char *text, space_kind space, box *area)
{
    optional_box typed;
    TRY(parse_box(text, &typed, &error));
    return box_resolve(typed.value, space, "--region", area, &error);
}

static void boxes(void **state)
{
    (void)state;
    box area = {0};
    assert_int_equal(box_of("170, -170,-17.5,1/2", SPACE_SPHERE, &area), LTVE_OK);
    assert_memory_equal(&area, (&(box){170, 190, -17.5, 0.5}), sizeof area);
    assert_int_equal(box_of("-180,180,-90,90", SPACE_SPHERE, &area), LTVE_OK);
    assert_memory_equal(&area, (&(box){-180, 180, -90, 90}), sizeof area);
    assert_refused(box_of("170,-170,0,1", SPACE_METRES, &area), "is empty");
    assert_refused(box_of("0,0,0,1", SPACE_SPHERE, &area), "is empty");
    assert_refused(box_of("-17,8,180,230", SPACE_SPHERE, &area), "the order is W,E,S,N");
    assert_refused(box_of("0,361,0,1", SPACE_SPHERE, &area), "more than once round");
    static const char *const bad[] = {"1,2,3", "1,2,3,4,", "1,2,3,4,5", "1 2 3 4", "1,,3,4", ""};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_refused(box_of(bad[i], SPACE_SPHERE, &area), "not four numbers");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_and_fractions),
        cmocka_unit_test(counts),
        cmocka_unit_test(durations_and_distances),
        cmocka_unit_test(dates),
        cmocka_unit_test(boxes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
