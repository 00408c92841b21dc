#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <time.h>

#include "base/calendar.h"

static void standard_dates_agree_with_the_c_library(void **state)
{
    (void)state;
    for (time_t when = -30000000000; when < 30000000000; when += 1234567) {
        struct tm known;
        assert_non_null(gmtime_r(&when, &known));
        civil_date date = calendar_to_date(CALENDAR_STANDARD, (double)when);
        assert_int_equal(date.year, known.tm_year + 1900);
        assert_int_equal(date.month, known.tm_mon + 1);
        assert_int_equal(date.day, known.tm_mday);
        double back = 0;
        assert_true(calendar_to_time(CALENDAR_STANDARD, date, &back) && back == (double)when);
    }
}

static void model_calendars_count_their_own_days(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        int year_length, last_of_february;
    } models[] = {
        {"NOLEAP", 365, 28}, {"365_day", 365, 28}, {"all_leap", 366, 29}, {"360_day", 360, 30}};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        calendar_kind calendar = CALENDAR_NONE;
        assert_true(calendar_from_name(models[i].name, &calendar));
        double time = 0;
        for (int year = 1; year < 4000; year += 333) {
            assert_true(calendar_to_time(calendar, (civil_date){year, 1, 1, 0}, &time));
            assert_true(time == (year - 1970.0) * models[i].year_length * SECONDS_PER_DAY);
            civil_date last = {year, 2, models[i].last_of_february, 0};
            assert_true(calendar_to_time(calendar, last, &time));
            civil_date next = calendar_to_date(calendar, time + SECONDS_PER_DAY);
            assert_true(next.year == year && next.month == 3 && next.day == 1);
            last.day++;
            assert_false(calendar_to_time(calendar, last, &time));
        }
    }
    calendar_kind unknown = CALENDAR_NONE;
    assert_false(calendar_from_name("lunar", &unknown));
}

static void times_are_labelled(void **state)
{
    (void)state;
    assert_string_equal(label_time(CALENDAR_STANDARD, 86399.9).text, "1970-01-02");
    assert_string_equal(label_time(CALENDAR_STANDARD, -1).text, "1969-12-31T23:59:59Z");
    assert_string_equal(label_time(CALENDAR_360_DAY, 59 * SECONDS_PER_DAY).text, "1970-02-30");
    assert_string_equal(label_time(CALENDAR_NONE, 2.5).text, "2.5");
    assert_string_equal(label_time(CALENDAR_STANDARD, 1e300).text, "1e+300");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(standard_dates_agree_with_the_c_library),
        cmocka_unit_test(model_calendars_count_their_own_days),
        cmocka_unit_test(times_are_labelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
