/* Named products. To add one, define a data_source in a file and list it in source.c. */
#ifndef LTVE_FETCH_SOURCES_SOURCE_H
#define LTVE_FETCH_SOURCES_SOURCE_H

#include "fetch/http/http.h"
#include "fetch/sources/granule.h"
#include "fetch/sources/subset.h"

typedef struct {
    double earlier, later;
} time_span;

typedef struct data_source data_source;
struct data_source {
    const char *name;
    const char *identifier;  /* in the server's catalogue */
    const char *file_prefix; /* followed by YYYYMMDD in every file's name */
    const char *elsewhere;   /* advice for dates that it does not hold */
    const product_grid *grid;
    double interval;      /* s between frames, nominally */
    size_t jobs;          /* transfers at once, unless the user says otherwise */
    bool needs_login;     /* to Earthdata */
    bool has_whole_files; /* otherwise even the globe is a subset */
    bool lists_all;       /* list_granules ignores `wanted` and gives the whole holdings */

    /* Lists the frames in `wanted`, in any order. */
    ltve_status (*list_granules)(const data_source *self, http_client *client, time_span wanted,
                                 granule_list *list, ltve_error *error);

    /* The request for u and v on one piece, newly allocated; NULL if memory has run out. */
    char *(*subset_request)(const granule *frame, grid_piece piece);
};

ltve_status source_find(const char *name, const data_source **found, ltve_error *error);

/* The source whose files are named like this one, or NULL. */
const data_source *source_of_file(const char *file_name);

#endif
