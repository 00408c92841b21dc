/* Growing arrays. */
#ifndef LTVE_BASE_ARRAY_H
#define LTVE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

/* Makes room for `needed` elements behind the pointer `items`, and updates `capacity`. False, with
 * both untouched, if memory has run out. */
#define ARRAY_RESERVE(items, capacity, needed)                                                     \
    array_reserve((void *)&(items), &(capacity), (needed), sizeof *(items))

bool array_reserve(void *address_of_items, size_t *capacity, size_t needed, size_t element_size);

#endif
