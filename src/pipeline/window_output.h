/* From one window's trajectories to a file of fields. */
#ifndef LTVE_PIPELINE_WINDOW_OUTPUT_H
#define LTVE_PIPELINE_WINDOW_OUTPUT_H

#include "store/fields_file.h"

#define FIELDS_TITLE "Lagrangian stretching fields"

/* The layout of a whole mesh, once the plan has been made to suit it. */
ltve_status plan_layout(coordinates system, seed_mesh mesh, double duration, field_plan *plan,
                        size_t deflate, fields_layout *layout, ltve_error *error);

/* The fields of the layout's rows, or stations. */
ltve_status compute_layout(track_source *tracks, const fields_layout *layout, field_sink sink,
                           const execution *how, seed_tally *tally, ltve_error *error);

ltve_status write_window(const char *path, track_source *tracks, const fields_layout *layout,
                         const metadata *attributes, bool durable, const execution *how,
                         seed_tally *tally, ltve_error *error);

#endif
