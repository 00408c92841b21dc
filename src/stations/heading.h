/* What the columns of a table of stations hold, going by their headings. */
#ifndef LTVE_STATIONS_HEADING_H
#define LTVE_STATIONS_HEADING_H

#include "base/text.h"

#define NO_COLUMN ((size_t)-1)

/* The words beside a coordinate's name, as in "Lat (°S)" or "x [km]". */
typedef struct {
    char compass;     /* N, S, E, W, or 0 */
    double metres;    /* in its unit of length; 0 if it names none */
    bool has_minutes; /* its values are in degrees and minutes */
} column_units;

typedef struct {
    size_t count, name, coordinates[2]; /* x or longitude first */
    column_units units[2];
    bool geographic;
} table_columns;

/* Whether a row names both coordinates. */
bool is_heading(const text_list *cells);

/* For such a row. Fails if it leaves a doubt; the message does not name the line. */
ltve_status heading_read(const text_list *cells, table_columns *columns, ltve_error *error);

/* If the row holds only the coordinates' units, as under ERDDAP's headings, takes them. */
bool heading_take_units(const text_list *cells, table_columns *columns);

#endif
