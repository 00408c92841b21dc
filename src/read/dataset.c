#include "read/dataset.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cf/units.h"
#include "grid/frame_times.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"
#include "read/masks.h"
#include "read/native/reading.h"
#include "read/overlaps.h"
#include "read/own_velocity.h"
#include "read/slabs.h"
#include "read/vectors.h"

typedef struct {
    currents public; /* first, so that one pointer serves for both */
    survey found;
    double *times;
    const char **frame_paths, **paths; /* frame_paths: those of u, then those of v */
    label depth;
    observer watcher; /* is told at the end of what was judged while reading */
    settings options; /* only those that reading needs, since the caller's may not last */
    label zeros, valid_range;
} dataset;

static ltve_status read_frame(currents *self, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error)
{
    survey *found = &((dataset *)self)->found;
    return (found->native ? native_read_means : vectors_read)(found, frame, range, u, v, error);
}

static ltve_status read_lacks(currents *self, size_t frame, node_range range, uint8_t *lacks,
                              ltve_error *error)
{
    return own_velocity_lacks(&((dataset *)self)->found, frame, range, lacks, error);
}

static ltve_status read_land(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    survey *found = &((dataset *)self)->found;
    if (found->native)
        native_mark_land(found->native, range, land);
    return layers_mark(&found->files, found->masks, 0, range, land, error);
}

static ltve_status read_model_component(currents *self, size_t frame, size_t direction,
                                        node_range range, double *values, ltve_error *error)
{
    return native_read_component(&((dataset *)self)->found, frame, (int)direction, range, values,
                                 error);
}

static void close_dataset(currents *self)
{
    dataset *data = (dataset *)self;
    if (!data)
        return;
    judgements_tell(&data->found.judged, &data->watcher);
    survey_release(&data->found);
    free(data->times);
    free(data->frame_paths);
    free(data->paths);
    free(data);
}

static ltve_status settle_frames(survey *found, ltve_error *error)
{
    frame_list *u = &found->components[EASTWARD].frames, *v = &found->components[NORTHWARD].frames;
    found->sample = probe_over(survey_grid(found), found->first_velocity);
    TRY(overlaps_settle(found, EASTWARD, error));
    TRY(overlaps_settle(found, NORTHWARD, error));
    TRY(frame_lists_match(u, v, &found->files, found->calendar, error));
    found->motions = calloc(u->count, sizeof *found->motions);
    found->lost = calloc(u->count, sizeof *found->lost);
    found->checked = calloc(u->count * COMPONENT_COUNT, sizeof *found->checked);
    return found->motions && found->lost && found->checked ? LTVE_OK : FAIL_MEMORY(error);
}

/* Tells the slabs how many frames a window has, at most. */
static void expect_window(dataset *data, const settings *options)
{
    const survey *found = &data->found;
    const double *times = data->times;
    size_t most = 0, count = data->public.frame_count, variables = COMPONENT_COUNT;
    for (size_t first = 0, last = 0; last < count; last++) {
        while (times[last] - times[first] > fabs(options->duration.value))
            first++;
        most = last - first > most ? last - first : most;
    }
    double frames = (double)most + 2 * SPLINE_MARGIN_FRAMES + 3;
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        for (const layer *check = found->components[direction].first->checks; check;
             check = check->next)
            variables++;
    data->public.reserved_memory = slabs_expect(found->slabs,
                                                options->steady              ? 1
                                                : options->duration.has_unit ? frames
                                                                             : INFINITY,
                                                found->first_velocity, variables);
}

static void keep_options(dataset *data, const settings *options)
{
    data->options = settings_defaults();
    (void)snprintf(data->zeros.text, sizeof data->zeros.text, "%s", options->zeros);
    (void)snprintf(data->valid_range.text, sizeof data->valid_range.text, "%s",
                   options->valid_range);
    data->options.zeros = data->zeros.text;
    data->options.valid_range = data->valid_range.text;
    data->found.options = &data->options;
}

static void publish_grid(const survey *found, currents *own)
{
    if (found->native) {
        model_grid *model = native_normal_form(found->native, &own->system.space);
        model->read_component = read_model_component;
        own->model = model;
        own->x.count = model->columns;
        own->y.count = model->rows;
    } else {
        own->x = found->x.reference->normal;
        own->y = found->y.reference->normal;
        own->periodic = found->x.reference->periodic;
    }
}

/* A chunk is inflated whole, and each of many files is opened again for every read. */
static double read_overhead(const layer *source, size_t files)
{
    const double opening = 4e5;
    bool plane = source->x_position >= 0 && source->y_position >= 0;
    double chunk =
        plane ? (double)(source->chunk[source->x_position] * source->chunk[source->y_position]) : 0;
    return chunk + (files > 2 ? opening : 0);
}

static ltve_status publish(dataset *data, ltve_error *error)
{
    survey *found = &data->found;
    const frame_list *frames = &found->components[EASTWARD].frames;
    data->times = calloc(frames->count, sizeof *data->times);
    data->frame_paths = calloc(2 * frames->count, sizeof *data->frame_paths);
    data->paths = calloc(found->files.count, sizeof *data->paths);
    if (!data->times || !data->frame_paths || !data->paths || found->credit.failed ||
        found->check_names.failed)
        return FAIL_MEMORY(error);
    size_t path_count = 0;
    for (size_t i = 0; i < found->files.count; i++)
        if (!found->files.items[i].is_result)
            data->paths[path_count++] = found->files.items[i].path;
    for (size_t i = 0; i < frames->count; i++) {
        data->times[i] = frames->items[i].time;
        data->frame_paths[i] = found->files.items[frames->items[i].source->file].path;
        data->frame_paths[frames->count + i] =
            found->files.items[found->components[NORTHWARD].frames.items[i].source->file].path;
    }
    data->depth = label_depth(found->depth.depth);
    data->public = (currents){
        .system = {found->space,
                   found->calendar == CALENDAR_NONE ? CALENDAR_STANDARD : found->calendar},
        .frame_count = frames->count,
        .times = data->times,
        .frame_paths = data->frame_paths,
        .v_paths = data->frame_paths + frames->count,
        .path_count = path_count,
        .paths = data->paths,
        .u_name = found->components[EASTWARD].first->name.text,
        .v_name = found->components[NORTHWARD].first->name.text,
        .depth = data->depth.text,
        .units = found->units.text,
        .credit = text_of(&found->credit),
        .has_quality_flags = found->check_names.length > 0,
        .read_overhead = read_overhead(found->components[EASTWARD].first, path_count),
        .judged = &found->judged,
        .lost = found->lost,
        .read_frame = read_frame,
        .read_land = read_land,
        .close = close_dataset,
    };
    publish_grid(found, &data->public);
    return LTVE_OK;
}

static ltve_status load(dataset *data, bool native, const char *const *inputs, size_t input_count,
                        const settings *options, const observer *watcher, ltve_error *error)
{
    double factor = 1;
    if (options->velocity_units && !unit_factor(options->velocity_units, MEASURE_SPEED, &factor))
        return FAIL(error, LTVE_USAGE,
                    "--velocity-units: '%s' is not a unit of speed such as m/s, cm/s or knots",
                    options->velocity_units);
    TRY(input_files_list(&data->found.files, inputs, input_count, error));
    data->found.options = options;
    if (native &&
        !(data->found.native = native_create(options, &data->found.files, &data->found.judged)))
        return FAIL_MEMORY(error);
    TRY(survey_files(&data->found, watcher, error));
    TRY(settle_frames(&data->found, error));
    if (native)
        TRY(native_settle(data->found.native, &data->found.components[EASTWARD].frames,
                          &data->found.components[NORTHWARD].frames, error));
    TRY(publish(data, error));
    expect_window(data, options);
    if (!native)
        TRY(masks_judge(&data->found, error));
    keep_options(data, options);
    bool is_own = false;
    TRY(own_velocity_inherit(&data->found, options, &data->public, &is_own, error));
    data->public.read_lacks = is_own && !native ? read_lacks : NULL;
    return LTVE_OK;
}

ltve_status dataset_open(const char *const *inputs, size_t input_count, const settings *options,
                         const observer *watcher, currents **opened, ltve_error *error)
{
    *opened = NULL;
    dataset *data = calloc(1, sizeof *data);
    if (!data)
        return FAIL_MEMORY(error);
    /* Plain axes are the faster way, so a model's grid is tried only where they fail, or an
     * option speaks of one. */
    ltve_status status = load(data, false, inputs, input_count, options, watcher, error);
    bool typed = options->staggering ||
                 (options->components && !is_among(options->components, "east-north"));
    if (status == LTVE_OK ? typed : status == LTVE_BAD_INPUT && data->found.may_be_native) {
        ltve_error first = *error;
        bool failed = status != LTVE_OK;
        close_dataset(&data->public);
        if (!(data = calloc(1, sizeof *data)))
            return FAIL_MEMORY(error);
        status = load(data, true, inputs, input_count, options, watcher, error);
        if (status != LTVE_OK && failed && data->found.native &&
            native_is_unexplained(data->found.native))
            *error = first;
    }
    if (status != LTVE_OK) {
        close_dataset(&data->public);
        return status;
    }
    *opened = &data->public;
    for (size_t i = 0; i < data->found.files.count; i++)
        if (data->found.files.items[i].left_out)
            observer_note(watcher, "Leaving out %s, which holds no currents",
                          data->found.files.items[i].path);
    observer_note(watcher, "Reading %s and %s in %s%s%s", data->public.u_name, data->public.v_name,
                  data->public.units, data->depth.text[0] ? " at " : "", data->depth.text);
    data->watcher = watcher ? *watcher : (observer){0};
    judgements_tell(&data->found.judged, watcher);
    return LTVE_OK;
}
