/* One variable of one file, seen as frames on the data set's grid. */
#ifndef LTVE_READ_LAYER_H
#define LTVE_READ_LAYER_H

#include "cf/flags.h"
#include "cf/packing.h"
#include "grid/currents.h"
#include "read/input_files.h"

typedef struct slab_store slab_store;

typedef struct layer layer;
struct layer {
    layer *next; /* in its owner's list */
    size_t file;
    netcdf_name name;
    int varid, rank;
    int x_position, y_position;        /* among its dimensions; -1 for a flag of whole frames */
    int time_position, level_position; /* likewise, or -1 */
    size_t level_index;
    int version_position; /* of ERA5's expver, if version_count is above 1 */
    size_t version_count;
    const size_t *stored_columns, *stored_rows; /* for each node, its index in the file */
    size_t column_count;
    packing rules; /* which also convert a velocity to m/s */
    bool may_be_wind;
    layer *checks;   /* a velocity's quality flags, which it owns */
    layer *surface;  /* the height of the sea, if its levels move with that; it owns it */
    flag_rule marks; /* a mask's land, or a quality flag's failures */

    size_t lengths[MAX_RANK], chunk[MAX_RANK]; /* the chunk is all 0 if there are none */
    size_t value_size;
    bool fits_float;   /* a float holds every stored value exactly */
    slab_store *slabs; /* for chunks that span several frames */
};

/* Fills in what a layer takes from its variable alone. The caller holds the netCDF lock, and the
 * message names the variable. */
ltve_status layer_describe(const catalog *file, const variable *field, layer *source,
                           ltve_error *error);

/* The frames in one chunk; 1 if there are no chunks. */
size_t layer_chunk_frames(const layer *source);

/* Fills values[rows][columns] from the south-west, with NaN where they are missing. `record` is
 * the index along the variable's time dimension. Threads may call it at once. */
ltve_status layer_read(input_files *files, const layer *source, size_t record, node_range range,
                       double *values, ltve_error *error);

/* Sets marked[rows][columns] to 1 where the `marks` of any layer of a list hold. */
ltve_status layers_mark(input_files *files, const layer *list, size_t record, node_range range,
                        uint8_t *marked, ltve_error *error);

/* Values as they are stored, but as floats or doubles, read by netCDF itself. */
ltve_status layer_read_stored(input_files *files, const layer *source, const size_t *start,
                              const size_t *count, bool as_floats, void *values, ltve_error *error);

void layers_free(layer *list);

#endif
