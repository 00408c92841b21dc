/* When a field's frames are. */
#ifndef LTVE_CF_TIME_AXIS_H
#define LTVE_CF_TIME_AXIS_H

#include "base/coordinates.h"
#include "base/observer.h"
#include "cf/catalog.h"
#include "cf/time_units.h"

typedef struct {
    const variable *coordinate; /* NULL if the field has no time */
    int position;               /* among the field's dimensions; -1 if it has a single time */
    const variable *lead;       /* a forecast's steps, if they are to be added to the coordinate */
    bool is_text;
} time_axis;

ltve_status time_axis_find(const catalog *file, const variable *field, time_axis *axis,
                           ltve_error *error);

/* Whether it is in plain units such as "s", as where a model counts from the start of its run. */
bool time_lacks_epoch(const time_axis *axis);

/* Seconds since 1970, newly allocated, in the stored order; `*times` starts as NULL. Plain units
 * count from 1970-01-01. */
ltve_status time_axis_read(const catalog *file, const time_axis *axis, coordinates *system,
                           double **times, size_t *count, ltve_error *error);

/* For the times of results, which may be of an idealised flow: those with no unit get
 * CALENDAR_NONE, and those with no epoch are counted from 1970. Messages name the cause alone. */
ltve_status clock_read(const catalog *file, const variable *time, const observer *watcher,
                       time_units *clock, ltve_error *error);

/* Whether any variable of the file looks like a time coordinate. */
bool has_times(const catalog *file);

#endif
