/* Carrying out a plan. */
#ifndef LTVE_FETCH_DOWNLOAD_H
#define LTVE_FETCH_DOWNLOAD_H

#include "fetch/plan.h"

#define MOST_JOBS 8

/* Downloads the files that are not present, `jobs` at once. The first failure stops them all,
 * and only a network failure leaves partial files, for the next run to resume. */
ltve_status download_missing(http_client *client, const fetch_plan *plan, const char *folder,
                             size_t jobs, const observer *watcher, ltve_error *error);

#endif
