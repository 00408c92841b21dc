/* Refusing a job before it allocates. Sizes are doubles so that products cannot overflow. */
#ifndef LTVE_BASE_RESOURCES_H
#define LTVE_BASE_RESOURCES_H

#include <stddef.h>

#include "base/error.h"

/* Bytes: the least of the machine's memory, the control group's and the process's. */
double memory_limit(void);

/* Fails with "<what> needs X of memory, but the limit is Y; <advice>". */
ltve_status require_memory(double bytes, const char *what, const char *advice, ltve_error *error);

/* The same for free space on the file system that would hold `path`. */
ltve_status require_disk(double bytes, const char *path, ltve_error *error);

/* Uninitialised doubles on a cache-line boundary, or NULL. Release them with free(). */
double *allocate_doubles(size_t count);

#endif
