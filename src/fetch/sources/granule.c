#include "fetch/sources/granule.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"

ltve_status granules_add(granule_list *list, granule **added, ltve_error *error)
{
    if (list->count == MOST_GRANULES)
        return FAIL(error, LTVE_TOO_LARGE, "the catalogue lists more than %d files", MOST_GRANULES);
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1))
        return FAIL_MEMORY(error);
    *added = &list->items[list->count++];
    **added = (granule){0};
    return LTVE_OK;
}

static void release_granule(granule *item)
{
    free(item->name);
    free(item->url);
    free(item->subset_url);
}

static int compare_times(const void *first, const void *second)
{
    double a = floor(((const granule *)first)->time), b = floor(((const granule *)second)->time);
    return (a > b) - (a < b);
}

void granules_sort(granule_list *list)
{
    if (list->count == 0)
        return;
    qsort(list->items, list->count, sizeof *list->items, compare_times);
    size_t kept = 1;
    for (size_t i = 1; i < list->count; i++) {
        if (compare_times(&list->items[i], &list->items[kept - 1]) > 0)
            list->items[kept++] = list->items[i];
        else
            release_granule(&list->items[i]);
    }
    list->count = kept;
}

granule *granule_at(granule *items, size_t count, double time)
{
    const granule key = {.time = time};
    return count ? bsearch(&key, items, count, sizeof *items, compare_times) : NULL;
}

void granules_release(granule_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        release_granule(&list->items[i]);
    free(list->items);
    *list = (granule_list){0};
}
