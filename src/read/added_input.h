/* Opening a wind, or another velocity that is added to the currents. */
#ifndef LTVE_READ_ADDED_INPUT_H
#define LTVE_READ_ADDED_INPUT_H

#include "base/observer.h"
#include "grid/currents.h"
#include "settings/settings.h"

/* As dataset_open, for a path given to --wind or --add. Of `options`, those that describe the
 * currents' own files are not applied. */
ltve_status added_input_open(const char *path, bool is_wind, const settings *options,
                             const observer *watcher, currents **opened, ltve_error *error);

#endif
