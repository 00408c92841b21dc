/* The names in a folder. */
#ifndef LTVE_BASE_LISTING_H
#define LTVE_BASE_LISTING_H

#include "base/error.h"
#include "base/text.h"

/* Gives the names that are not hidden, sorted, and none if there is no such folder. With an
 * `ending_of`, only those for which that is not NULL. Release the list whatever the status. */
ltve_status list_names(const char *folder, const char *(*ending_of)(const char *name),
                       text_list *names, ltve_error *error);

void sort_texts(text_list *list);

#endif
