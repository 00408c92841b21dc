#include "fetch/period.h"

#include <math.h>

#include "settings/latest.h"

#define FIRST_YEAR 1900
#define LAST_YEAR 2200

static ltve_status resolve_last_start(const settings *options, double start, double latest,
                                      double *last, ltve_error *error)
{
    *last = start;
    if (!options->every.given && !options->count && !options->until.given)
        return LTVE_OK;
    if (!options->every.given || (options->count > 0) == options->until.given)
        return FAIL(error, LTVE_USAGE, "a series needs --every, with either --count or --until");
    double every = 0, steps = (double)options->count - 1;
    TRY(duration_resolve(options->every, CALENDAR_STANDARD, "--every", &every, error));
    if (every == 0)
        return FAIL(error, LTVE_USAGE, "--every must not be zero");
    if (options->until.given) {
        double until = fmax(start, latest);
        if (!options->until.is_latest)
            TRY(moment_resolve(options->until, CALENDAR_STANDARD, "--until", &until, error));
        steps = floor((until - start) / every + 1e-9);
    }
    if (steps < 0)
        return FAIL(error, LTVE_USAGE, "steps of --every from --start never reach --until");
    *last = start + steps * every;
    return LTVE_OK;
}

ltve_status period_resolve(const settings *options, double newest, period *asked, ltve_error *error)
{
    if (!options->start.given || !options->duration.given)
        return FAIL(error, LTVE_USAGE,
                    "--source needs --start and --duration, such as --start latest "
                    "--duration -15d");
    double start = 0, last = 0, length = 0, lowest = 0, highest = 0;
    calendar_to_time(CALENDAR_STANDARD, (civil_date){FIRST_YEAR, 1, 1, 0}, &lowest);
    calendar_to_time(CALENDAR_STANDARD, (civil_date){LAST_YEAR, 1, 1, 0}, &highest);
    TRY(duration_resolve(options->duration, CALENDAR_STANDARD, "--duration", &length, error));
    double latest = latest_start(options, fmin(newest, highest - SECONDS_PER_DAY), length);
    TRY(start_resolve(options, CALENDAR_STANDARD, latest, &start, error));
    TRY(resolve_last_start(options, start, latest, &last, error));
    time_span span = {fmin(start, last) + fmin(length, 0), fmax(start, last) + fmax(length, 0)};
    if (!(span.earlier >= lowest && span.later <= highest))
        return FAIL(error, LTVE_USAGE,
                    "the period must lie between the years %d and %d; check --start and --duration",
                    FIRST_YEAR, LAST_YEAR);
    *asked = (period){start, span};
    return LTVE_OK;
}
