#include "settings/latest.h"

#include <math.h>

double latest_start(const settings *options, double newest, double duration)
{
    return newest - (options->steady ? 0 : fmax(duration, 0));
}

ltve_status start_resolve(const settings *options, calendar_kind calendar, double latest,
                          double *start, ltve_error *error)
{
    if (!options->start.is_latest)
        return moment_resolve(options->start, calendar, "--start", start, error);
    if (options->until.given)
        return FAIL(error, LTVE_USAGE,
                    "with --start latest a series ends with the data; give --count, not --until");
    double every = 0;
    if (options->every.given && options->count)
        TRY(duration_resolve(options->every, calendar, "--every", &every, error));
    *start = latest - ((double)options->count - 1) * every;
    return LTVE_OK;
}
