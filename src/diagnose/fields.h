/* Fields from a source of trajectories, delivered tile by tile. */
#ifndef LTVE_DIAGNOSE_FIELDS_H
#define LTVE_DIAGNOSE_FIELDS_H

#include "diagnose/field_plan.h"
#include "tracks/tiles.h"

#define FIELD_FILL 9.9692099683868690e+36F /* netCDF's default for floats */

/* A rectangle of the mesh. Each array is [rows][columns]. */
typedef struct {
    size_t first_column, columns, first_row, rows;
    const float *values[MOST_FIELDS]; /* finite, or FIELD_FILL */
    const uint8_t *status;
} field_block;

/* Threads call `accept` at once, with blocks that do not overlap. */
typedef struct {
    ltve_status (*accept)(void *context, const field_block *block, ltve_error *error);
    void *context;
} field_sink;

/* Values do not depend on which rows are asked for together. */
ltve_status fields_compute(track_source *source, const field_plan *plan, row_range rows,
                           field_sink sink, const execution *how, ltve_error *error);

#endif
