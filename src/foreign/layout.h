/* Where another tool's file keeps positions and times, and what they mean. */
#ifndef LTVE_FOREIGN_LAYOUT_H
#define LTVE_FOREIGN_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/coordinates.h"
#include "base/observer.h"
#include "cf/packing.h"
#include "cf/time_units.h"

typedef enum {
    SHAPE_ABSENT,
    SHAPE_BY_TRACK, /* (trajectory, obs) */
    SHAPE_BY_SLOT,  /* (obs, trajectory) */
    SHAPE_SHARED,   /* (obs): the same for every track */
    SHAPE_RAGGED    /* (obs): one track after another */
} foreign_shape;

typedef struct {
    int id;
    foreign_shape shape;
    packing rules;
} foreign_variable;

typedef struct {
    int ncid;
    size_t tracks, slots; /* a track has room for `slots` positions */
    size_t *starts;       /* in a ragged file, [tracks + 1] offsets along obs; else NULL */
    foreign_variable x, y, time;
    foreign_variable state;        /* OpenDrift's `status`, if some particle was deactivated */
    double active, seeded_on_land; /* values of `state`; NaN if it has no such value */
    time_units clock;              /* unless the calendar is CALENDAR_NONE */
    coordinates system;
} foreign_layout;

/* The caller holds the netCDF lock, and frees `starts` even after a failure. Messages do not name
 * the file. */
ltve_status foreign_layout_find(int ncid, const observer *watcher, foreign_layout *layout,
                                ltve_error *error);

#endif
