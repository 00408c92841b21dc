/* What each of a field's dimensions stands for. */
#ifndef LTVE_READ_LAYOUT_H
#define LTVE_READ_LAYOUT_H

#include "cf/levels.h"
#include "cf/time_axis.h"
#include "read/horizontal.h"

typedef struct {
    horizontal_axes axes;
    time_axis time;
    level depth;
} layout;

/* Fails if a dimension longer than 1 is left over. `partner` is as for horizontal_find. */
ltve_status layout_read(const catalog *file, const variable *field, const variable *partner,
                        optional_number depth, layout *used, ltve_error *error);

#endif
