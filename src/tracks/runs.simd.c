#include "tracks/runs.h"

#include "compute/vector.h"

/* The patch is far larger than the cache, so the next sample's lines are asked for `ahead`. */
INLINE void copy_run(double *to, const double *from, size_t count, size_t ahead)
{
    if (count != STRIP_COLUMNS) {
        memcpy(to, from, count * sizeof *to);
        return;
    }
    UNROLLED for (size_t i = 0; i < STRIP_COLUMNS; i += LANES)
        vec_store(to + i, vec_load(from + i));
    UNROLLED for (size_t i = 0; i < STRIP_COLUMNS; i += WIDEST_LANES)
        __builtin_prefetch(to + ahead + i, 1, 2);
}

const seed_run *KERNEL(record_runs)(const seed_run *first, const seed_run *end, const double *x,
                                    const double *y, const track_patch *patch, size_t sample)
{
    const size_t pitch = patch->pitch, row_length = patch_row_length(patch), batch = first->batch;
    double *lines = patch_x(patch, 0, sample);
    for (; first < end && first->batch == batch; first++) {
        const seed_run run = *first;
        double *to = lines + run.row * row_length + run.column;
        copy_run(to, x + run.lane, run.count, 2 * pitch);
        copy_run(to + pitch, y + run.lane, run.count, 2 * pitch);
    }
    return first;
}
