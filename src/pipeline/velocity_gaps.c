#include "pipeline/velocity_gaps.h"

#include <stdlib.h>

#include "base/resources.h"
#include "flow/coast/gaps.h"

ltve_status velocity_gaps_copy(velocity_file *file, currents *data, node_range range,
                               frame_range frames, const uint8_t *land, ltve_error *error)
{
    const size_t nodes = range.columns * range.rows;
    double *u = allocate_doubles(2 * nodes);
    uint8_t *lacks = malloc(nodes);
    ltve_status status = u && lacks ? velocity_file_add_gaps(file, error) : FAIL_MEMORY(error);
    for (size_t i = 0, written = 0; status == LTVE_OK && i < frames.count; i++) {
        bool empty = false;
        status = currents_read(data, frames.first + i, range, u, u + nodes, lacks, &empty, error);
        if (status != LTVE_OK || empty)
            continue;
        for (size_t node = 0; node < nodes; node++)
            lacks[node] = land[node] ? LACK_NONE : lacks[node];
        status = velocity_file_put_gaps(file, written++, lacks, error);
    }
    free(lacks);
    free(u);
    return status;
}

/* `y` is room for a row. */
static void sample_frame(const velocity_layout *layout, const gridded_flow *spline, double time,
                         double *y, uint8_t *lacks)
{
    const size_t columns = layout->x.count;
    for (size_t row = 0; row < layout->y.count; row++, lacks += columns) {
        for (size_t i = 0; i < columns; i++) {
            y[i] = layout->y.nodes[row];
            lacks[i] = 0;
        }
        double *x = layout->x.nodes;
        flag_gaps(spline->window, &(step_batch){{time, time}, columns, x, y, x, y, lacks});
        for (size_t i = 0; i < columns; i++)
            lacks[i] = lacks[i] ? LACK_DOUBTFUL : LACK_NONE;
    }
}

ltve_status velocity_gaps_sample(velocity_file *file, const velocity_layout *layout,
                                 const double *times, const gridded_flow *spline, ltve_error *error)
{
    if (!spline->window->has_gaps)
        return LTVE_OK;
    double *y = allocate_doubles(layout->x.count);
    uint8_t *lacks = calloc(layout->x.count, layout->y.count);
    ltve_status status = y && lacks ? velocity_file_add_gaps(file, error) : FAIL_MEMORY(error);
    for (size_t frame = 0; status == LTVE_OK && frame < layout->frame_count; frame++) {
        sample_frame(layout, spline, times[frame], y, lacks);
        status = velocity_file_put_gaps(file, frame, lacks, error);
    }
    free(lacks);
    free(y);
    return status;
}
