#include "base/array.h"

#include <stdlib.h>
#include <string.h>

#include "base/sizes.h"

bool array_reserve(void *address_of_items, size_t *capacity, size_t needed, size_t element_size)
{
    if (needed <= *capacity)
        return true;
    /* Copied as bytes, because the caller's pointer is not a void pointer. */
    void *items = NULL;
    memcpy((void *)&items, address_of_items, sizeof items);
    size_t larger = larger_size(2 * *capacity + 16, needed);
    items = reallocarray(items, larger, element_size);
    if (!items)
        return false;
    memcpy(address_of_items, (void *)&items, sizeof items);
    *capacity = larger;
    return true;
}
