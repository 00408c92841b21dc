/* The inputs of --wind and --add within a study. */
#ifndef LTVE_PIPELINE_ADDED_H
#define LTVE_PIPELINE_ADDED_H

#include "flow/added/sum.h"
#include "flow/coast/coastal.h"
#include "settings/settings.h"

typedef struct {
    added_term term;        /* without its flow, which belongs to a window */
    currents *file, *plane; /* the second is the chart of a model's grid, or NULL */
    grid_domain nodes;
    frame_cache cache;
    coastal coast;
    observer watcher; /* gets the reader's notes, with the option before them */
} added_input;

/* Zero-initialise it, and release it whatever happens. */
typedef struct {
    added_input inputs[MOST_ADDED];
    size_t count;
} added_inputs;

/* What the currents of a study have settled. */
typedef struct {
    coordinates system;
    box region, domain;
    time_window window;
    bool fill_gaps, checkpointed;
} added_frame;

ltve_status added_inputs_open(added_inputs *added, const settings *options, added_frame within,
                              const observer *watcher, ltve_error *error);
void added_inputs_release(added_inputs *added);

/* Fails, naming the option, unless each input covers the window. */
ltve_status added_inputs_cover(const added_inputs *added, time_window window, ltve_error *error);

/* The flow of the window, which takes over `sum.currents` even on failure. `step` is its default.
 */
ltve_status added_flow_open(added_inputs *added, velocity_sum sum, time_window window,
                            const execution *how, flow **opened, double *step, ltve_error *error);

#endif
