/* Stations in an output: CF's discrete sampling geometries. The caller holds the netCDF lock. */
#ifndef LTVE_STORE_STATION_AXIS_H
#define LTVE_STORE_STATION_AXIS_H

#include "stations/set.h"
#include "store/output.h"
#include "tracks/tiles.h"

#define STATION_NAMES "station_name"

/* Writes the names of those stations along `dim`. `role` is CF's, as "trajectory_id". */
void output_station_names(output_file *output, const station_set *set, row_range rows, int dim,
                          const char *role);

/* Defines `station` and an unlimited time as dims[0..1], and writes names and positions. */
void output_stations(output_file *output, const station_set *set, row_range rows, int dims[2]);

/* Gives a (station, time) variable its coordinates and chunks. */
void output_station_variable(output_file *output, int varid, const station_set *set, size_t count,
                             size_t deflate);

#endif
