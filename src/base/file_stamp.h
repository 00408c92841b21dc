/* Noticing that a file is no longer the one that was opened. */
#ifndef LTVE_BASE_FILE_STAMP_H
#define LTVE_BASE_FILE_STAMP_H

#include <sys/stat.h>

#include "base/error.h"

/* Fails, naming `path`, if it has been written to since `earlier`, or is now another file. One that
 * is gone passes: what is open stays whole, and opening it again fails by itself. */
ltve_status require_unchanged(const char *path, const struct stat *earlier, ltve_error *error);

#endif
