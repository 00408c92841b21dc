/* What `latest` means: the window, or the last of a series, that ends with the data. */
#ifndef LTVE_SETTINGS_LATEST_H
#define LTVE_SETTINGS_LATEST_H

#include "settings/settings.h"

static inline bool asks_for_latest(const settings *options)
{
    return options->start.is_latest || options->until.is_latest;
}

/* The last time at which a window can start, in data whose last frame is at `newest`. */
double latest_start(const settings *options, double newest, double duration);

/* The time of --start, which must be given. `latest` is from latest_start. */
ltve_status start_resolve(const settings *options, calendar_kind calendar, double latest,
                          double *start, ltve_error *error);

#endif
