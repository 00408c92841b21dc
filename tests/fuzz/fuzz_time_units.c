/* Time units that are accepted give finite times in the order of their values. The input is the
 * units, and then perhaps a bar and the calendar. */
#include <math.h>

#include "cf/time_units.h"
#include "cf/units.h"
#include "target.h"

/* UDUNITS 2.2 loses a word's few bytes on some syntax errors, such as "days knots 00s". */
// NOLINTBEGIN(bugprone-reserved-identifier): LeakSanitizer looks for this name
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:utlex";
}
// NOLINTEND(bugprone-reserved-identifier)

static void check_times(const time_units *units)
{
    REQUIRE(isfinite(units->epoch) && isnormal(units->unit) && units->unit > 0);
    ltve_error error = {0};
    double week = 7 * SECONDS_PER_DAY / units->unit;
    double times[] = {0, week, 100000 * week, NAN};
    if (succeeded(time_units_decode(units, times, COUNT_OF(times), &error), &error))
        REQUIRE(times[0] < times[1] && times[1] < times[2] && isfinite(times[2]) &&
                isnan(times[3]));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = input_text(data, size);
    char *calendar = text;
    strsep(&calendar, "|");
    ltve_error error = {0};
    time_units units;
    if (succeeded(time_units_parse(text, calendar, &units, &error), &error))
        check_times(&units);
    double factor = NAN;
    if (unit_factor(text, MEASURE_SPEED, &factor))
        REQUIRE(isnormal(factor) && factor > 0);
    free(text);
    return 0;
}
