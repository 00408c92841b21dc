/* Tables of stations, as people and spreadsheets save them. */
#ifndef LTVE_STATIONS_TABLE_H
#define LTVE_STATIONS_TABLE_H

#include <stddef.h>

#include "base/coordinates.h"
#include "base/error.h"

#define MOST_STATIONS 100000
#define LONGEST_STATION_NAME 200 /* bytes */

typedef struct {
    char *name;  /* UTF-8 on one line, and unlike any other's */
    double x, y; /* longitude and latitude as they were written, or in the plane's unit */
    size_t line;
} station;

/* Zero-initialised, it is safe to release. */
typedef struct {
    station *items; /* in the table's order */
    size_t count, capacity;
} station_table;

/* There is at least one station. A failure names the line. Release the table in any case. */
ltve_status station_table_parse(const char *text, space_kind space, station_table *table,
                                ltve_error *error);
ltve_status station_table_read(const char *path, space_kind space, station_table *table,
                               ltve_error *error);
void station_table_release(station_table *table);

#endif
