/* A study: velocity, seeds and a window with every default settled, ready to give trajectories. */
#ifndef LTVE_PIPELINE_STUDY_H
#define LTVE_PIPELINE_STUDY_H

#include "flow/analytic/formula.h"
#include "flow/coast/coastal.h"
#include "grid/window.h"
#include "pipeline/added.h"
#include "settings/settings.h"
#include "stations/set.h"
#include "tracks/integrator.h"

/* One of the two is set. */
typedef struct {
    currents *data;
    const flow_formula *formula;
} velocity_input;

typedef struct {
    velocity_input velocity; /* borrowed */
    const settings *options; /* borrowed */
    coordinates system;
    time_window window; /* the first, in a series */
    box region, domain;
    integration plan;  /* a longest_step of 0 leaves it to the data */
    grid_domain nodes; /* these four are for gridded velocity alone */
    frame_cache cache;
    coastal coast;
    added_inputs added;
    currents *plane;         /* of a model grid's chart, which then stands in `velocity`; or NULL */
    bool release_1_numerics; /* may be set until the first window is begun */
    station_set stations;    /* empty without --seeds */
} study;

/* Reads no frames. A `checkpointed` study can be resumed. Release it whatever the result. */
ltve_status study_open(study *work, velocity_input velocity, const settings *options,
                       bool checkpointed, const observer *watcher, ltve_error *error);
void study_release(study *work);

/* The frames of the currents, and then of each velocity that is added to them. NULL past the last.
 */
frame_cache *study_input(study *work, size_t index);

/* What one window turned out to use. */
typedef struct {
    double step;
    const char *method, *precision; /* the same for every window of a study */
    frame_range frames;
} window_record;

/* The trajectories of the window at `start`. */
ltve_status study_tracks(study *work, double start, const execution *how, track_source **tracks,
                         window_record *record, ltve_error *error);

/* The window that the options ask for in the data, with the default start. */
ltve_status window_in_data(const currents *data, const settings *options, time_window *window,
                           ltve_error *error);

#endif
