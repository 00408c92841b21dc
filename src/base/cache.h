/* Files that only save time. They live in $LTVE_CACHE, or else in $XDG_CACHE_HOME/ltve or
 * ~/.cache/ltve; an empty LTVE_CACHE turns them off. Any of them may vanish at any moment. */
#ifndef LTVE_BASE_CACHE_H
#define LTVE_BASE_CACHE_H

#include "base/digest.h"
#include "base/error.h"

/* Bytes, of one and of all. Those that were used longest ago make room. */
#define LARGEST_CACHE_ENTRY 32000000
#define LARGEST_CACHE 100000000

/* The bytes that were stored under `key`, newly allocated; NULL if they are absent or damaged. */
void *cache_load(digest key, size_t *size);

ltve_status cache_store(digest key, const void *bytes, size_t size, ltve_error *error);

#endif
