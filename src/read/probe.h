/* The nodes that stand for a whole frame when it is judged: all of them on most grids, and patches
 * spread over a large one. They do not depend on what is being read, and so nor does a judgement.
 */
#ifndef LTVE_READ_PROBE_H
#define LTVE_READ_PROBE_H

#include "read/layer.h"

#define MOST_PATCHES 48

typedef struct {
    node_range patches[MOST_PATCHES]; /* all of one size */
    size_t patch_count, nodes;
    node_range grid;
} probe;

/* `source` shows how the data is chunked. */
probe probe_over(node_range grid, const layer *source);

/* Every node of a rectangle. */
static inline probe probe_of(node_range range)
{
    return (probe){{range}, 1, range.columns * range.rows, range};
}

/* As layer_read, into values[patch][rows][columns]. */
ltve_status probe_read(const probe *sample, input_files *files, const layer *source, size_t record,
                       double *values, ltve_error *error);

#endif
