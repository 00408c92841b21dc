/* Reading the header of each input in turn, and holding it to those that came before. */
#ifndef LTVE_READ_SURVEY_H
#define LTVE_READ_SURVEY_H

#include "cf/components.h"
#include "cf/levels.h"
#include "read/dataset.h"
#include "read/frame_list.h"
#include "read/shared_axis.h"

typedef struct {
    frame_list frames;
    const layer *first; /* the first to be found, which `known_as` describes */
    identity known_as;
} surveyed_component;

/* Zero-initialise it, list its files, and release it whatever happens. */
typedef struct {
    input_files files;
    layer *velocities, *masks;
    surveyed_component components[COMPONENT_COUNT];

    const layer *grid_source; /* the layer that fixed the grid */
    space_kind space;
    shared_axis x, y;

    const layer *first_velocity; /* the layer that fixed what follows */
    calendar_kind calendar;      /* CALENDAR_NONE if the files have no times */
    level depth;
    label units;
    text_buffer credit;
} survey;

/* On success both components have frames, which are yet to be settled. */
ltve_status survey_files(survey *found, const settings *options, const observer *watcher,
                         ltve_error *error);

void survey_release(survey *found);

#endif
