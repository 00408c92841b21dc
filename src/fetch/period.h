/* The dates that a fetch is asked for. */
#ifndef LTVE_FETCH_PERIOD_H
#define LTVE_FETCH_PERIOD_H

#include "fetch/sources/source.h"

typedef struct {
    double start;   /* of the first window */
    time_span span; /* of every window */
} period;

/* `newest` is the time of the source's last frame, which only `latest` needs. Give INFINITY to
 * check the options before the server is asked. */
ltve_status period_resolve(const settings *options, double newest, period *asked,
                           ltve_error *error);

#endif
