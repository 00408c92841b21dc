/* Recording in velocity.nc where its water has no value of its own, for flag 32. */
#ifndef LTVE_PIPELINE_VELOCITY_GAPS_H
#define LTVE_PIPELINE_VELOCITY_GAPS_H

#include "flow/spline/gridded.h"
#include "store/velocity_file.h"

/* At the data's own nodes, whose frames are read again. `land` is [rows][columns] of `range`. */
ltve_status velocity_gaps_copy(velocity_file *file, currents *data, node_range range,
                               frame_range frames, const uint8_t *land, ltve_error *error);

/* At other nodes and times: wherever a particle would be flagged. It adds nothing if the spline has
 * no gaps. */
ltve_status velocity_gaps_sample(velocity_file *file, const velocity_layout *layout,
                                 const double *times, const gridded_flow *spline,
                                 ltve_error *error);

#endif
