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

/* A day as YYYYMMDD, and back. Reading ignores whatever follows the eight digits. */
#define DAY_DIGITS 8
label file_name_day(double time);
bool file_name_read_day(const char *digits, double *time);

#endif
