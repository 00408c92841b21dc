/* Writing velocity.nc. It is read back like any other file of currents. */
#ifndef LTVE_STORE_VELOCITY_FILE_H
#define LTVE_STORE_VELOCITY_FILE_H

#include "grid/currents.h"
#include "store/output.h"

typedef struct {
    output_file output; /* close it whatever happens */
    size_t columns, rows;
    int dims[3], time, u, v, land, gaps;
} velocity_file;

typedef struct {
    coordinates system;
    grid_axis x, y;
    double earliest;
    size_t frame_count;
    bool single_precision;
} velocity_layout;

ltve_status velocity_file_create(velocity_file *file, const char *path,
                                 const velocity_layout *layout, const metadata *attributes,
                                 ltve_error *error);

/* The caller holds the netCDF lock. */
void velocity_file_define_land(velocity_file *file, const int dims[2]);

/* u and v are [rows][columns] in m/s. Threads may call it at once. */
ltve_status velocity_file_put_frame(velocity_file *file, size_t frame, double time, const double *u,
                                    const double *v, ltve_error *error);

/* A file has the variable of gaps only if it is added, and then needs it for every frame. `lacks`
 * is [rows][columns] of LACK_. */
ltve_status velocity_file_add_gaps(velocity_file *file, ltve_error *error);
ltve_status velocity_file_put_gaps(velocity_file *file, size_t frame, const uint8_t *lacks,
                                   ltve_error *error);
ltve_status velocity_file_put_land(velocity_file *file, const uint8_t *land, ltve_error *error);

#endif
