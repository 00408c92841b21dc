/* Small text files, as editors on any system save them. */
#ifndef LTVE_BASE_TEXT_FILE_H
#define LTVE_BASE_TEXT_FILE_H

#include <stddef.h>

#include "base/error.h"

/* UTF-8, UTF-16, UTF-32 or else Windows-1252, which holds Latin-1, as a newly allocated string of
 * UTF-8 without a byte-order mark. LTVE_BAD_INPUT if it is not text. */
ltve_status text_decode(const char *bytes, size_t length, char **text, ltve_error *error);

/* The same for a file, whose path may be a pipe. But bytes that are not UTF-8 are left as they are,
 * since they may be part of a path or URL; for words, call text_decode on the result. */
ltve_status text_file_read(const char *path, char **text, ltve_error *error);

#endif
