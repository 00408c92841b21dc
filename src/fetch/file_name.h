/* Names for downloaded files. */
#ifndef LTVE_FETCH_FILE_NAME_H
#define LTVE_FETCH_FILE_NAME_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/text.h"

/* The decoded last part of a URL's path, newly allocated. Fails with LTVE_USAGE unless it makes
 * a visible file directly inside a folder. */
ltve_status file_name_from_url(const char *url, char **name, ltve_error *error);

/* A time as YYYYMMDD, or with its clock as YYYYMMDDThhmmss. */
label file_name_time(double time, bool with_clock);

/* Reads that back, and returns what follows it; NULL if `text` begins otherwise. */
const char *file_name_read_time(const char *text, bool with_clock, double *time);

#endif
