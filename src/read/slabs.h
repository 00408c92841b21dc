/* Reading variables whose chunks span many frames. A chunk is inflated whole, so the frames that a
 * window will want are taken from it at once and kept, as a slab, while the rest are let go. */
#ifndef LTVE_READ_SLABS_H
#define LTVE_READ_SLABS_H

#include "read/layer.h"

slab_store *slabs_create(void); /* NULL if memory has run out */
void slabs_free(slab_store *store);

/* Frames are read in rising order, about `frames` at a time; INFINITY if that is not known. Returns
 * the most bytes that will be kept of `variables` like `source`. */
double slabs_expect(slab_store *store, double frames, const layer *source, size_t variables);

/* As layer_read_stored, for doubles and a part of one frame. */
ltve_status slabs_read(input_files *files, const layer *source, const size_t *start,
                       const size_t *count, double *values, ltve_error *error);

#endif
