/* velocity.nc on a model's own grid: u and v as they were read, each at its own points. */
#ifndef LTVE_STORE_MODEL_VELOCITY_FILE_H
#define LTVE_STORE_MODEL_VELOCITY_FILE_H

#include "grid/chart/chart.h"
#include "grid/frame_times.h"
#include "store/velocity_file.h"

/* Writes the positions too. The land and the nodes' counts are as in any velocity_file. */
ltve_status model_velocity_create(velocity_file *file, const char *path, const chart *map,
                                  frame_range frames, const metadata *attributes,
                                  ltve_error *error);

/* u and v fill their part_window, in m/s. Their NaNs are overwritten. */
ltve_status model_velocity_put_frame(velocity_file *file, const model_part *part, size_t frame,
                                     double time, double *const values[2], ltve_error *error);

#endif
