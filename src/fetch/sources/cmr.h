/* Searching NASA's Common Metadata Repository. */
#ifndef LTVE_FETCH_SOURCES_CMR_H
#define LTVE_FETCH_SOURCES_CMR_H

#include "fetch/http/http.h"
#include "fetch/sources/granule.h"

/* Fills an empty list with every granule of a collection that overlaps the days of the two
 * times. Their own times are left for the caller to set. */
ltve_status cmr_search(http_client *client, const char *collection, double first_day,
                       double last_day, granule_list *list, ltve_error *error);

/* The same for the collection's last granule alone. */
ltve_status cmr_newest(http_client *client, const char *collection, granule_list *list,
                       ltve_error *error);

#endif
