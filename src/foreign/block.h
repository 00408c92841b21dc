/* Reading another tool's tracks a block at a time, in one form whatever their layout. */
#ifndef LTVE_FOREIGN_BLOCK_H
#define LTVE_FOREIGN_BLOCK_H

#include "foreign/layout.h"

typedef struct {
    size_t capacity, count;       /* tracks */
    double *x, *y, *time, *state; /* [count][slots], NaN where missing; `state` may be NULL */
    double *stored;               /* the same in the file's order */
} foreign_block;

/* Both take the netCDF lock. Release the block even after a failure. */
ltve_status foreign_block_create(const foreign_layout *layout, foreign_block *block,
                                 ltve_error *error);

/* Reads as many tracks as fit, from `first` on. Times are decoded. */
ltve_status foreign_block_read(const foreign_layout *layout, size_t first, foreign_block *block,
                               ltve_error *error);

void foreign_block_release(foreign_block *block);

#endif
