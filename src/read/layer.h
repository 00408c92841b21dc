/* One variable of one file, seen as frames on the data set's grid. */
#ifndef LTVE_READ_LAYER_H
#define LTVE_READ_LAYER_H

#include "cf/catalog.h"
#include "cf/packing.h"
#include "grid/currents.h"
#include "read/input_files.h"

typedef struct layer layer;
struct layer {
    layer *next; /* in its owner's list */
    size_t file;
    netcdf_name name;
    int varid, rank;
    int x_position, y_position;        /* among the variable's dimensions */
    int time_position, level_position; /* likewise, or -1 */
    size_t level_index;
    const size_t *stored_columns, *stored_rows; /* for each node, its index in the file */
    size_t column_count;
    packing rules; /* which also convert a velocity to m/s */
    bool may_be_wind;
};

/* Fills values[rows][columns] from the south-west, with NaN where they are missing. `record` is
 * the index along the variable's time dimension. Threads may call it at once. */
ltve_status layer_read(input_files *files, const layer *source, size_t record, node_range range,
                       double *values, ltve_error *error);

#endif
