/* The attributes that say how a file was made. */
#ifndef LTVE_PIPELINE_PROVENANCE_H
#define LTVE_PIPELINE_PROVENANCE_H

#include "pipeline/study.h"
#include "store/metadata.h"

/* Sets the title, and adds a dated line to `history`. */
void describe_command(const char *title, const char *command_line, metadata *attributes);

/* Settings: everything that decides the result, apart from the values in the inputs. */
void describe_data(const currents *data, const grid_domain *nodes, time_window window,
                   metadata *attributes);
void describe_study(const study *work, metadata *attributes);
void describe_fields(const field_plan *plan, metadata *attributes);

/* The credit, and the names of the files that hold those frames. */
void describe_inputs(const currents *data, frame_range frames, metadata *attributes);

#endif
