/* One axis of a data set, with each of the ways in which its files store it. */
#ifndef LTVE_READ_SHARED_AXIS_H
#define LTVE_READ_SHARED_AXIS_H

#include "grid/axis.h"
#include "read/horizontal.h"

typedef struct axis_form axis_form;

/* Zero-initialise it. The first form to be added fixes the nodes. */
typedef struct {
    const mapped_axis *reference;
    axis_form *forms;
} shared_axis;

/* Gives, for each node, its index in this file; the list lasts as long as `shared` does. If the
 * file has other nodes, `stored` is NULL and `difference` says how they differ. */
ltve_status shared_axis_add(shared_axis *shared, const catalog *file, horizontal_axis found,
                            axis_kind kind, const size_t **stored, text_buffer *difference,
                            ltve_error *error);

void shared_axis_release(shared_axis *shared);

#endif
