/* Recognising a regular mesh in a list of seeds. */
#ifndef LTVE_FOREIGN_MESH_H
#define LTVE_FOREIGN_MESH_H

#include <stdint.h>

#include "tracks/source.h"

#define NO_TRACK SIZE_MAX

/* Seeds may come in any order and leave holes; one whose x is NaN is skipped. `owners` is newly
 * allocated: [rows][columns] indices into x and y, or NO_TRACK. Free it even after a failure. */
ltve_status foreign_mesh_fit(const double *x, const double *y, size_t count, space_kind space,
                             seed_mesh *mesh, size_t **owners, ltve_error *error);

#endif
