#include "tracks/runs.h"

#include "compute/vector.h"

INLINE const seed_run *copy_runs(const seed_run *run, const seed_run *end, const double *x,
                                 const double *y, const track_patch patch, double *lines,
                                 bool fetching)
{
    const size_t row_length = patch_row_length(&patch);
    for (const uint16_t batch = run->batch; run < end && run->batch == batch; run++) {
        double *to = lines + run->row * row_length + run->column;
        const size_t lane = run->lane;
        if (fetching) {
            __builtin_prefetch(to + 2 * patch.pitch, 1, 2);
            __builtin_prefetch(to + 3 * patch.pitch, 1, 2);
        }
        if (__builtin_expect(run->count == STRIP_COLUMNS, true)) {
            EACH (i, STRIP_COLUMNS / LANES) {
                vec_store(to + i * LANES, vec_load(x + lane + i * LANES));
                vec_store(to + patch.pitch + i * LANES, vec_load(y + lane + i * LANES));
            }
            continue;
        }
        for (size_t i = 0; i < run->count; i++) {
            to[i] = x[lane + i];
            to[patch.pitch + i] = y[lane + i];
        }
    }
    return run;
}

/* A whole patch is far larger than the cache, so the next sample's lines are fetched ahead. */
const seed_run *KERNEL(record_runs)(const seed_run *first, const seed_run *end, const double *x,
                                    const double *y, const track_patch *patch, size_t sample)
{
    double *lines = patch_x(patch, 0, sample);
    return patch->earlier || patch->later ? copy_runs(first, end, x, y, *patch, lines, false)
                                          : copy_runs(first, end, x, y, *patch, lines, true);
}
