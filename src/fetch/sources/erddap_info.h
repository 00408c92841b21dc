/* Reading ERDDAP's description of a grid, info/NAME/index.json. */
#ifndef LTVE_FETCH_SOURCES_ERDDAP_INFO_H
#define LTVE_FETCH_SOURCES_ERDDAP_INFO_H

#include "cf/catalog.h"

#define ERDDAP_NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

/* Every variable of a grid lies on all of its axes. Zero-initialised, it is safe to release. */
typedef struct {
    catalog contents; /* of no file: the axes in their order, and then the variables */
    size_t axis_count, capacity;
    struct json_t *document;
} erddap_info;

/* Names are safe in a URL and fit a label. Release `info` whatever the status. */
ltve_status erddap_info_parse(const char *bytes, size_t length, erddap_info *info,
                              ltve_error *error);
void erddap_info_release(erddap_info *info);

/* An attribute's value as text; "" if there is none. */
const char *erddap_info_attribute(const erddap_info *info, const variable *owner, const char *name);

#endif
