/* Reading one page of a granule search from NASA's Common Metadata Repository, in UMM JSON. */
#ifndef LTVE_FETCH_SOURCES_CMR_REPLY_H
#define LTVE_FETCH_SOURCES_CMR_REPLY_H

#include "fetch/sources/granule.h"

/* Appends the page's granules, without times, each with a URL and a safe name. `hits` is the
 * total over all pages. */
ltve_status cmr_parse_reply(const char *text, size_t length, granule_list *list, size_t *hits,
                            ltve_error *error);

#endif
