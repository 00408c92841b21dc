/* Reading the header of each input in turn, and holding it to those that came before. */
#ifndef LTVE_READ_SURVEY_H
#define LTVE_READ_SURVEY_H

#include "base/digest.h"
#include "cf/components.h"
#include "read/dataset.h"
#include "read/frame_list.h"
#include "read/layout.h"
#include "read/native/native.h"
#include "read/probe.h"
#include "read/shared_axis.h"

typedef struct {
    size_t vectors, failed;
} check_count;

typedef struct {
    frame_list frames;
    const layer *first; /* the first to be found, which `known_as` describes */
    identity known_as;
} surveyed_component;

typedef enum { FRAME_UNJUDGED, FRAME_MOVING, FRAME_AT_REST, FRAME_LOST } frame_kind;

typedef struct {
    frame_kind kind;
    bool measured;
    double squares[COMPONENT_COUNT]; /* summed over the probe */
} frame_motion;

/* Zero-initialise it, give it options and list its files, and release it whatever happens. */
typedef struct {
    const settings *options;
    input_files files;
    layer *velocities, *masks;
    surveyed_component components[COMPONENT_COUNT];
    slab_store *slabs;

    const layer *grid_source; /* the layer that fixed the grid */
    space_kind space;
    shared_axis x, y;
    native_grid *native; /* in place of those, for a model's own grid */
    bool may_be_native;  /* which may be why the survey failed */

    const layer *first_velocity; /* the layer that fixed what follows */
    calendar_kind calendar;      /* CALENDAR_NONE if the files have no times */
    level depth;
    label units;
    bool is_own; /* ltve wrote it, from inputs that were judged then */
    text_buffer credit, check_names;
    digest_set mask_signatures;
    bool masks_mark_land;
    probe sample;

    /* Judged while frames are read, under the netCDF lock. */
    judgements judged;
    frame_motion *motions; /* for each frame */
    bool *lost;            /* likewise */
    enum { ZEROS_UNJUDGED, ZEROS_ARE_WATER, ZEROS_ARE_LAND } zero_nodes;
    bool zeros_explained;
    size_t moving_frame; /* the first, once zero_nodes is judged */
    double range_loss;   /* the worst share of a frame */
    size_t vectors_checked, vectors_failed;
    check_count *checked; /* [frame][component] */
} survey;

/* One file as it is being surveyed. Messages get its name on the way out. */
typedef struct {
    survey *found;
    const settings *options;
    const char *wanted[COMPONENT_COUNT];
    const observer *watcher;
    size_t index;
    catalog file;
    label own_kind; /* if ltve wrote it */
    digest form;    /* of all that it must share with other files, beyond its layers */
    digest credit;
} visit;

/* On success both components have frames, which are yet to be settled. */
ltve_status survey_files(survey *found, const observer *watcher, ltve_error *error);

/* Puts a new layer at the head of `list`, even on failure, and holds it to the grid. */
ltve_status survey_add_layer(const visit *at, const variable *field, const layout *used,
                             bool is_partner, layer **list, ltve_error *error);

/* Or on a model's grid, the indices that both components have. */
static inline node_range survey_grid(const survey *found)
{
    if (found->native)
        return native_shared_points(found->native);
    return (node_range){.columns = found->x.reference->normal.count,
                        .rows = found->y.reference->normal.count};
}

static inline size_t survey_frame_count(const survey *found)
{
    return found->components[EASTWARD].frames.count;
}

void survey_release(survey *found);

#endif
