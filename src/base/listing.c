#include "base/listing.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static int compare_texts(const void *first, const void *second)
{
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

void sort_texts(text_list *list)
{
    if (list->count)
        qsort((void *)list->items, list->count, sizeof *list->items, compare_texts);
}

ltve_status list_names(const char *folder, const char *(*ending_of)(const char *name),
                       text_list *names, ltve_error *error)
{
    DIR *listing = opendir(folder);
    if (!listing && (errno == ENOENT || errno == ENOTDIR))
        return LTVE_OK;
    if (!listing)
        return FAIL(error, LTVE_IO, "%s: cannot list the folder: %s", folder, strerror(errno));
    bool listed = true;
    for (const struct dirent *entry; listed && (entry = readdir(listing));)
        if (entry->d_name[0] != '.' && (!ending_of || ending_of(entry->d_name)))
            listed = text_list_add(names, entry->d_name);
    closedir(listing);
    sort_texts(names);
    return listed ? LTVE_OK : FAIL_MEMORY(error);
}
