/* Where currents come from. To add a source, define a data_source and list it in source.c. */
#ifndef LTVE_FETCH_SOURCES_SOURCE_H
#define LTVE_FETCH_SOURCES_SOURCE_H

#include "fetch/http/http.h"
#include "fetch/sources/granule.h"
#include "fetch/sources/subset.h"
#include "settings/settings.h"

#define SKIPPED_FRAME 1.5 /* intervals; frames further apart than this have one missing */

typedef struct {
    double earlier, later;
} time_span;

typedef struct data_source data_source;

/* What is to be taken from a source. Zero-initialised, it is safe to release. */
typedef struct {
    const data_source *source;
    char *name;    /* for messages */
    char *address; /* of its server's data set, if that is one URL */
    char *file_prefix;
    char *file_suffix; /* tells the depth and variables that were chosen; or NULL */
    product_grid grid;
    text_list variables; /* u, v, and then any flags and masks */
    text_list cuts;      /* for each of their dimensions, its name or a fixed subscript */
    label level_name;    /* "" if there is no choice of level */
    double level;        /* in the server's own terms */
} product;

struct data_source {
    const char *name;
    const char *identifier;  /* in the server's catalogue */
    const char *server;      /* if the source needs to be told */
    const char *file_prefix; /* before YYYYMMDD in each name; NULL if `open` sets one for times */
    const char *elsewhere;   /* advice for dates that it does not hold, or NULL */
    const char *credit;      /* a line for the user, or NULL */
    double interval;         /* s between frames, nominally; 0 to go by their times */
    bool needs_login;        /* to Earthdata */
    bool has_whole_files;    /* whose names give their day; otherwise even the globe is a subset */
    bool one_at_a_time;      /* its server bans parallel requests */

    /* Describes the product, asking the server if need be. */
    ltve_status (*open)(product *self, http_client *client, const settings *options,
                        ltve_error *error);

    /* Lists the frames in `wanted`, in any order. */
    ltve_status (*list_granules)(const product *self, http_client *client, time_span wanted,
                                 granule_list *list, ltve_error *error);

    /* Lists the last frame, if there is any. NULL if list_granules always gives every frame. */
    ltve_status (*list_newest)(const product *self, http_client *client, granule_list *list,
                               ltve_error *error);

    /* The request for the variables on one piece, newly allocated; NULL if memory has run out. */
    char *(*subset_request)(const product *self, const granule *frame, grid_piece piece);
};

/* By its name, or the one for the URLs of ERDDAP data sets. */
ltve_status source_find(const char *name, const data_source **found, ltve_error *error);

/* The s between frames if none is missing. `times` are some of the source's, rising. */
double source_interval(const data_source *source, const double *times, size_t count);

/* A source with a `file_prefix` needs no client. Release the product whatever the status. */
ltve_status product_open(const data_source *source, http_client *client, const settings *options,
                         product *opened, ltve_error *error);
void product_release(product *opened);

/* The name of a subset's file, newly allocated; NULL if memory has run out. */
char *product_file_name(const product *self, const grid_subset *subset, double time);

/* What a downloaded file's name tells. */
typedef struct {
    size_t prefix_length; /* 0 if no source names its files so */
    double time;
    const char *tag; /* the rest of a subset's name, or "" */
} frame_name;

frame_name frame_name_read(const char *name);

/* Whether it is the name of one of the product's frames. */
bool product_names(const product *self, const char *name);

#endif
