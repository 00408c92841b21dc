/* From an axis as it is stored to its normal form: rising, unwrapped, and without repeats. */
#ifndef LTVE_GRID_AXIS_H
#define LTVE_GRID_AXIS_H

#include "grid/currents.h"

typedef enum { AXIS_LONGITUDE, AXIS_LATITUDE, AXIS_LENGTH } axis_kind;

typedef struct {
    axis_kind kind;
    grid_axis normal;
    bool periodic;
    size_t *stored; /* for each node, its index in the file */
} mapped_axis;

/* Release `axis` whether or not this succeeds. The message gives the cause alone. */
ltve_status axis_normalise(const double *values, size_t count, axis_kind kind, mapped_axis *axis,
                           ltve_error *error);

/* Whether two axes have the same nodes, in any longitude convention. If so, `axis->stored` is
 * turned to follow the order of the reference's nodes. */
bool axis_align(mapped_axis *axis, const mapped_axis *reference);

void axis_release(mapped_axis *axis);

#endif
