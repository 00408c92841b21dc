/* Splitting the rows of a table into cells, with the quoting of RFC 4180. */
#ifndef LTVE_STATIONS_RECORD_H
#define LTVE_STATIONS_RECORD_H

#include "base/text.h"

/* Beside the characters themselves, these may separate cells. */
enum { SEPARATOR_BLANK = ' ', SEPARATOR_WIDE_BLANK = '_' /* two blanks or more */ };

typedef struct {
    const char *text;
    size_t line; /* from 1 */
} table_cursor;

/* Reads a row into an empty list, and moves past it. Cells are trimmed and put on one line, and
 * empty ones at the end are dropped. The message does not name the line. */
ltve_status record_read(table_cursor *cursor, char separator, text_list *cells, ltve_error *error);

void record_skip_line(table_cursor *cursor);

/* The bytes of blank at the start of `text`: spaces of any kind, but no tab or line end. */
size_t blank_length(const char *text);

#endif
