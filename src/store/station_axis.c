#include "store/station_axis.h"

#include <stdlib.h>
#include <string.h>

/* A time step is written at once, and a station's whole series is read at once. */
enum { CHUNK_STATIONS = 512, CHUNK_TIMES = 32 };

void output_station_names(output_file *output, const station_set *set, row_range rows, int dim,
                          const char *role)
{
    const station *places = set->table.items + rows.first;
    size_t width = 1;
    for (size_t i = 0; i < rows.count; i++)
        width = strlen(places[i].name) > width ? strlen(places[i].name) : width;
    const int dims[] = {dim, output_dimension(output, "name_length", width)};
    int varid = output_variable(output, STATION_NAMES, NC_CHAR, 2, dims, "station");
    output_text(output, varid, "cf_role", role);
    output_text(output, varid, "_Encoding", "utf-8");
    char *names = calloc(rows.count + 1, width);
    for (size_t i = 0; names && i < rows.count; i++)
        memcpy(names + i * width, places[i].name, strlen(places[i].name) + 1);
    output_check(output, names ? nc_put_var_text(output->ncid, varid, names) : NC_ENOMEM);
    free(names);
}

void output_stations(output_file *output, const station_set *set, row_range rows, int dims[2])
{
    const station *places = set->table.items + rows.first;
    dims[0] = output_dimension(output, "station", rows.count);
    dims[1] = output_dimension(output, "time", NC_UNLIMITED);
    output_text(output, NC_GLOBAL, "featureType", "timeSeries");
    output_station_names(output, set, rows, dims[0], "timeseries_id");
    double *values = calloc(rows.count, sizeof *values);
    for (int axis = 0; axis < 2; axis++) {
        int varid = output_position(output, set->system.space, axis, 1, dims);
        for (size_t i = 0; values && i < rows.count; i++)
            values[i] = axis ? places[i].y : places[i].x;
        output_check(output, values ? nc_put_var_double(output->ncid, varid, values) : NC_ENOMEM);
    }
    free(values);
}

void output_station_variable(output_file *output, int varid, const station_set *set, size_t count,
                             size_t deflate)
{
    const size_t chunk[] = {smaller_size(count, CHUNK_STATIONS), CHUNK_TIMES};
    output_text(output, varid, "coordinates",
                set->system.space == SPACE_SPHERE ? "lat lon " STATION_NAMES
                                                  : "y x " STATION_NAMES);
    output_check(output, nc_def_var_chunking(output->ncid, varid, NC_CHUNKED, chunk));
    if (deflate)
        output_check(output, nc_def_var_deflate(output->ncid, varid, 1, 1, (int)deflate));
    size_t cache = (count + chunk[0]) * CHUNK_TIMES * sizeof(double);
    output_check(output, nc_set_var_chunk_cache(output->ncid, varid, cache, 1009, 1));
}
