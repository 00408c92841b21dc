/* From a product, a region and dates, or from URLs, to verified files in a folder. */
#ifndef LTVE_FETCH_FETCH_H
#define LTVE_FETCH_FETCH_H

#include "fetch/plan.h"

/* As typed. Zero-initialised members are "not given". */
typedef struct {
    const char *source;
    moment start, until;
    quantity duration, every;
    size_t count;
    optional_box domain;
    bool allow_gaps;

    const char *const *urls;
    size_t url_count;
    const char *url_list;

    size_t jobs, attempts;
    quantity retry_wait, timeout;
    bool dry_run; /* plan, and write nothing */
} fetch_options;

/* `plan` tells what was, or would be, done. Release it whatever the status. A dry run needs no
 * folder. */
ltve_status fetch_run(const fetch_options *options, const char *folder, const observer *watcher,
                      fetch_plan *plan, ltve_error *error);

#endif
