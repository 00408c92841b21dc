#include "read/dataset.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "cf/units.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"
#include "read/speeds.h"
#include "read/survey.h"

typedef struct {
    currents public; /* first, so that one pointer serves for both */
    survey found;
    double *times;
    const char **frame_paths, **paths; /* frame_paths: those of u, then those of v */
    label depth;
} dataset;

static ltve_status fail_speed(const currents *self, const stored_frame *frame, node_range range,
                              size_t node, double value, ltve_error *error)
{
    const survey *found = &((const dataset *)self)->found;
    const layer *source = frame->source;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s: %s is %g m/s (stored as %g) at %g, %g on %s, which is not a physical speed; "
                "if that is a fill value, declare it as _FillValue or missing_value, or else check "
                "the units (--velocity-units)",
                found->files.items[source->file].path, source->name.text, value,
                (value - source->rules.offset) / source->rules.scale,
                self->x.nodes[(range.first_column + node % range.columns) % self->x.count],
                self->y.nodes[range.first_row + node / range.columns],
                label_time(self->system.calendar, frame->time).text);
}

static ltve_status read_frame(currents *self, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error)
{
    survey *found = &((dataset *)self)->found;
    const stored_frame *east = &found->components[EASTWARD].frames.items[frame];
    const stored_frame *north = &found->components[NORTHWARD].frames.items[frame];
    TRY(layer_read(&found->files, east->source, east->record, range, u, error));
    TRY(layer_read(&found->files, north->source, north->record, range, v, error));
    size_t count = range.columns * range.rows;
    size_t node = speeds_screen(u, v, count, east->source->may_be_wind);
    if (node == count)
        return LTVE_OK;
    return fabs(u[node]) >= fabs(v[node]) ? fail_speed(self, east, range, node, u[node], error)
                                          : fail_speed(self, north, range, node, v[node], error);
}

static ltve_status read_land(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    survey *found = &((dataset *)self)->found;
    if (!found->masks)
        return LTVE_OK;
    size_t count = range.columns * range.rows;
    double *marks = allocate_doubles(count);
    ltve_status status = marks ? LTVE_OK : FAIL_MEMORY(error);
    for (const layer *mask = found->masks; mask && status == LTVE_OK; mask = mask->next) {
        status = layer_read(&found->files, mask, 0, range, marks, error);
        for (size_t i = 0; status == LTVE_OK && i < count; i++)
            if (marks[i] > 0.5)
                land[i] = 1;
    }
    free(marks);
    return status;
}

static void close_dataset(currents *self)
{
    dataset *data = (dataset *)self;
    if (!data)
        return;
    survey_release(&data->found);
    free(data->times);
    free(data->frame_paths);
    free(data->paths);
    free(data);
}

static ltve_status settle_frames(survey *found, ltve_error *error)
{
    frame_list *u = &found->components[EASTWARD].frames, *v = &found->components[NORTHWARD].frames;
    node_range grid = {.columns = found->x.reference->normal.count,
                       .rows = found->y.reference->normal.count};
    TRY(frame_list_settle(u, &found->files, grid, found->calendar, error));
    TRY(frame_list_settle(v, &found->files, grid, found->calendar, error));
    return frame_lists_match(u, v, &found->files, found->calendar, error);
}

static ltve_status publish(dataset *data, ltve_error *error)
{
    const survey *found = &data->found;
    const frame_list *frames = &found->components[EASTWARD].frames;
    data->times = calloc(frames->count, sizeof *data->times);
    data->frame_paths = calloc(2 * frames->count, sizeof *data->frame_paths);
    data->paths = calloc(found->files.count, sizeof *data->paths);
    if (!data->times || !data->frame_paths || !data->paths || found->credit.failed)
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
        .x = found->x.reference->normal,
        .y = found->y.reference->normal,
        .periodic = found->x.reference->periodic,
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
        .read_frame = read_frame,
        .read_land = read_land,
        .close = close_dataset,
    };
    return LTVE_OK;
}

/* Going through ltve's own velocity.nc must not change a default: neither its margin of frames the
 * dates, nor its finer grid the step. */
static ltve_status read_inherited_defaults(dataset *data, ltve_error *error)
{
    currents *own = &data->public;
    if (own->path_count > 1)
        return LTVE_OK;
    size_t file = data->found.components[EASTWARD].first->file;
    int ncid = 0;
    double start = NAN, duration = NAN;
    netcdf_lock();
    ltve_status status = input_files_open(&data->found.files, file, &ncid, error);
    if (status == LTVE_OK && attribute_label(ncid, NC_GLOBAL, FILE_KIND_ATTRIBUTE).text[0]) {
        attribute_number(ncid, NC_GLOBAL, "start_time", &start);
        attribute_number(ncid, NC_GLOBAL, "duration", &duration);
        attribute_number(ncid, NC_GLOBAL, DEFAULT_STEP_ATTRIBUTE, &own->inherited_step);
    }
    netcdf_unlock();
    double before = start + fmin(duration, 0) - own->times[0];
    double after = own->times[own->frame_count - 1] - start - fmax(duration, 0);
    if (before >= 0 && after >= 0) { /* otherwise it has been cut since */
        own->margin_before = before;
        own->margin_after = after;
    }
    return status;
}

static ltve_status load(dataset *data, const char *const *inputs, size_t input_count,
                        const settings *options, const observer *watcher, ltve_error *error)
{
    double factor = 1;
    if (options->velocity_units && !unit_factor(options->velocity_units, MEASURE_SPEED, &factor))
        return FAIL(error, LTVE_USAGE,
                    "--velocity-units: '%s' is not a unit of speed such as m/s, cm/s or knots",
                    options->velocity_units);
    TRY(input_files_list(&data->found.files, inputs, input_count, error));
    TRY(survey_files(&data->found, options, watcher, error));
    TRY(settle_frames(&data->found, error));
    TRY(publish(data, error));
    return read_inherited_defaults(data, error);
}

ltve_status dataset_open(const char *const *inputs, size_t input_count, const settings *options,
                         const observer *watcher, currents **opened, ltve_error *error)
{
    *opened = NULL;
    dataset *data = calloc(1, sizeof *data);
    if (!data)
        return FAIL_MEMORY(error);
    ltve_status status = load(data, inputs, input_count, options, watcher, error);
    if (status != LTVE_OK) {
        close_dataset(&data->public);
        return status;
    }
    *opened = &data->public;
    observer_note(watcher, "Reading %s and %s in %s%s%s", data->public.u_name, data->public.v_name,
                  data->public.units, data->depth.text[0] ? " at " : "", data->depth.text);
    return LTVE_OK;
}
