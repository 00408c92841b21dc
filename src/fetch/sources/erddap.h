/* ERDDAP's griddap service. */
#ifndef LTVE_FETCH_SOURCES_ERDDAP_H
#define LTVE_FETCH_SOURCES_ERDDAP_H

#include "fetch/sources/source.h"

#define ERDDAP_TIME "time" /* ERDDAP renames every time axis so */

/* Sets the product's address, and its name and file prefix if it has none. `typed` is any of the
 * data set's URLs, and matters only if the source names no data set. */
ltve_status erddap_locate(product *self, const char *typed, ltve_error *error);

/* Gets the data set's description. Release `transfer` whatever the status. */
ltve_status erddap_get_info(const product *self, http_client *client, http_transfer **transfer,
                            ltve_error *error);

/* An axis's values in the server's order, newly allocated. Times are in seconds since 1970. */
ltve_status erddap_get_axis(const product *self, http_client *client, const char *name,
                            double **values, size_t *count, ltve_error *error);

ltve_status erddap_list_granules(const product *self, http_client *client, time_span wanted,
                                 granule_list *list, ltve_error *error);
char *erddap_subset_request(const product *self, const granule *frame, grid_piece piece);

#define ERDDAP_SERVICE                                                                             \
    .one_at_a_time = true, .list_granules = erddap_list_granules,                                  \
    .subset_request = erddap_subset_request

/* Whether a URL seems to lead to an ERDDAP server. */
bool erddap_serves(const char *url);

#endif
