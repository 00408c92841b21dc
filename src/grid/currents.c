#include "grid/currents.h"

#include <math.h>

ltve_status currents_read(currents *data, size_t frame, node_range range, double *u, double *v,
                          uint8_t *lacks, bool *empty, ltve_error *error)
{
    const size_t count = range.columns * range.rows;
    size_t lacking = 0;
    TRY(data->read_frame(data, frame, range, u, v, error));
    memset(lacks, LACK_NONE, count);
    for (size_t i = 0; i < count; i++)
        if (isnan(u[i])) {
            lacks[i] = failed_check(u[i]) ? LACK_DOUBTFUL : LACK_MISSING;
            u[i] = v[i] = 0;
            lacking++;
        }
    *empty = lacking == count;
    return data->read_lacks ? data->read_lacks(data, frame, range, lacks, error) : LTVE_OK;
}
