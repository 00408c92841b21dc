/* What a catalogue says about the frames that it holds. */
#ifndef LTVE_FETCH_SOURCES_GRANULE_H
#define LTVE_FETCH_SOURCES_GRANULE_H

#include <stddef.h>
#include <stdint.h>

#include "fetch/http/checksum.h"

#define CATALOGUE_REPLY_LIMIT (32 << 20) /* bytes; a full page from CMR is about 7 MB */
#define MOST_GRANULES 1000000            /* hourly frames for a century */

typedef enum { COPY_NONE, COPY_GOOD, COPY_BAD } copy_state;

typedef struct {
    double time;
    char *name;       /* a safe file name; NULL if there is no whole file */
    char *url;        /* of the whole file, or NULL */
    char *subset_url; /* of the service that cuts it, or NULL */
    int64_t bytes;    /* exact; 0 if unknown */
    double rough_bytes;
    checksum sum;
    copy_state state; /* in the folder, going by its time alone */
    bool unlisted;    /* the folder has it, but the catalogue no longer does */
} granule;

/* Zero-initialised, it is empty. */
typedef struct {
    granule *items;
    size_t count, capacity;
} granule_list;

/* Appends a zeroed granule, whose strings the list will own. */
ltve_status granules_add(granule_list *list, granule **added, ltve_error *error);

/* Puts the granules in order of time, and keeps one for each. */
void granules_sort(granule_list *list);

/* The one among sorted granules whose time is in the same second, or NULL. */
granule *granule_at(granule *items, size_t count, double time);

void granules_release(granule_list *list);

#endif
