/* A date that is accepted is finite, and reads back the same from the way that ltve prints it. */
#include <math.h>

#include "base/parse.h"
#include "target.h"

static void check_round_trip(calendar_kind calendar, double time)
{
    int year = calendar_to_date(calendar, round(time)).year;
    if (year < 0 || year > 9999) /* a zone offset can take a date past what may be typed */
        return;
    civil_date date;
    double again = NAN;
    REQUIRE(parse_date(label_time(calendar, time).text, &date));
    REQUIRE(calendar_to_time(calendar, date, &again));
    REQUIRE(again == round(time));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = input_text(data, size);
    ltve_error error = {0};
    moment when;
    bool parsed = succeeded(parse_moment(text, &when, &error), &error);
    for (calendar_kind calendar = 0; parsed && calendar <= CALENDAR_NONE; calendar++) {
        double time = NAN;
        if (!succeeded(moment_resolve(when, calendar, "--start", &time, &error), &error))
            continue;
        REQUIRE(isfinite(time));
        if (calendar != CALENDAR_NONE)
            check_round_trip(calendar, time);
    }
    free(text);
    return 0;
}
