/* From a product, a region and dates, or from URLs, to verified files in a folder. */
#ifndef LTVE_FETCH_FETCH_H
#define LTVE_FETCH_FETCH_H

#include "fetch/plan.h"
#include "settings/settings.h"

/* `plan` tells what was, or would be, done. Release it whatever the status. A dry run needs no
 * folder. */
ltve_status fetch_run(const settings *options, const char *folder, const observer *watcher,
                      fetch_plan *plan, ltve_error *error);

#endif
