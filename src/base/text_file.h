/* Small text files, as editors on any system save them. */
#ifndef LTVE_BASE_TEXT_FILE_H
#define LTVE_BASE_TEXT_FILE_H

#include "base/error.h"

/* The file as a newly allocated string, without a byte-order mark. UTF-16 and UTF-32 become
 * UTF-8. The path may be a pipe. */
ltve_status text_file_read(const char *path, char **text, ltve_error *error);

#endif
