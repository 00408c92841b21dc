/* The files that a fetch should leave in its folder, and where each comes from. */
#ifndef LTVE_FETCH_PLAN_H
#define LTVE_FETCH_PLAN_H

#include "base/observer.h"
#include "fetch/sources/source.h"

typedef struct {
    char *name;
    char *urls[MOST_PIECES]; /* one for each piece, or none if only the folder has it */
    double time;             /* of a source's frame */
    int64_t bytes;           /* exact; 0 if unknown */
    double rough_bytes;      /* 0 if unknown */
    checksum sum;
    bool present; /* the folder already holds a good copy */
} planned_file;

/* Zero-initialised, it is empty. It must not move once it is filled. */
typedef struct {
    product wanted;     /* its source is NULL for the user's own URLs */
    grid_subset subset; /* no pieces for whole files */
    planned_file *files;
    size_t count, capacity;
    text_buffer verdict; /* lines on the gaps in a source's window */
} fetch_plan;

/* The frames that bracket the options' windows, the spline's margin where it exists, and any that
 * `folder`, which may be NULL, holds wrongly. Release the plan whatever the status, as below. */
ltve_status plan_from_source(http_client *client, const data_source *source,
                             const settings *options, const char *folder, const observer *watcher,
                             fetch_plan *plan, ltve_error *error);

/* `list_path` names a file of further URLs, or is NULL. */
ltve_status plan_from_urls(const char *const *urls, size_t count, const char *list_path,
                           fetch_plan *plan, ltve_error *error);

/* Appends a zeroed file, whose strings the plan will own. */
ltve_status plan_add(fetch_plan *plan, planned_file **added, ltve_error *error);

void plan_release(fetch_plan *plan);

#endif
