/* The attributes that say how a file was made. */
#ifndef LTVE_PIPELINE_PROVENANCE_H
#define LTVE_PIPELINE_PROVENANCE_H

#include "diagnose/field_plan.h"
#include "pipeline/study.h"
#include "store/metadata.h"

/* Sets the title, and adds a dated line to `history`. */
void describe_command(const char *title, const char *command_line, metadata *attributes);

/* Settings: everything that decides the result, apart from the values in the inputs. */
void describe_data(const currents *data, const grid_domain *nodes, const settings *options,
                   metadata *attributes);
void describe_study(const study *work, metadata *attributes);
void describe_method(const char *method, const char *precision, metadata *attributes);
void describe_fields(const field_plan *plan, const settings *options, metadata *attributes);

/* Adds the default of each setting that `wanted` records and `stored` does not, as happens when
 * `stored` is from a release that lacked the setting. */
void assume_defaults(metadata *stored, const metadata *wanted);

/* The credit, and the names of the files that hold those frames. */
void describe_inputs(const currents *data, frame_range frames, metadata *attributes);

/* Appends the same for --wind and --add, over the windows from `first` to `last`. */
void describe_added_inputs(const study *work, time_window first, time_window last,
                           metadata *attributes);

#endif
