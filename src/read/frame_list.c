#include "read/frame_list.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/resources.h"
#include "grid/frame_times.h"

#define SAME_SPEED 1e-6 /* m/s, or relative above 1 m/s: the same value as a float and a double */

ltve_status frame_list_add(frame_list *frames, const layer *source, const double *times,
                           size_t count, ltve_error *error)
{
    if (!ARRAY_RESERVE(frames->items, frames->capacity, frames->count + count))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        frames->items[frames->count++] = (stored_frame){times[i], source, i};
    return LTVE_OK;
}

static int compare_frames(const void *first, const void *second)
{
    const stored_frame *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->source->file != b->source->file)
        return a->source->file < b->source->file ? -1 : 1;
    return (a->record > b->record) - (a->record < b->record);
}

static bool values_equal(const double *a, const double *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!(isnan(a[i]) && isnan(b[i])) &&
            !(fabs(a[i] - b[i]) <= SAME_SPEED * fmax(1, fabs(a[i]))))
            return false;
    return true;
}

static ltve_status fail_conflict(const input_files *files, stored_frame a, stored_frame b,
                                 calendar_kind calendar, ltve_error *error)
{
    const char *first = files->items[a.source->file].path;
    const char *second = files->items[b.source->file].path;
    const char *name = a.source->name.text;
    if (calendar == CALENDAR_NONE)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s and %s hold different values of %s, but no time coordinate to order them",
                    first, second, name);
    if (a.source == b.source)
        return FAIL(error, LTVE_BAD_INPUT, "%s: %s has two frames at %s, with different values",
                    first, name, label_time(calendar, a.time).text);
    return FAIL(error, LTVE_BAD_INPUT,
                "%s and %s both hold %s at %s, with different values; leave one of them out", first,
                second, name, label_time(calendar, a.time).text);
}

static ltve_status require_equal(input_files *files, stored_frame a, stored_frame b,
                                 node_range grid, calendar_kind calendar, ltve_error *error)
{
    TRY(require_memory(3.0 * sizeof(double) * (double)grid.columns * (double)grid.rows,
                       "comparing repeated frames", "leave out the repeats", error));
    size_t nodes = grid.columns * grid.rows;
    double *values = allocate_doubles(2 * nodes);
    if (!values)
        return FAIL_MEMORY(error);
    ltve_status status = layer_read(files, a.source, a.record, grid, values, error);
    if (status == LTVE_OK)
        status = layer_read(files, b.source, b.record, grid, values + nodes, error);
    if (status == LTVE_OK && !values_equal(values, values + nodes, nodes))
        status = fail_conflict(files, a, b, calendar, error);
    free(values);
    return status;
}

ltve_status frame_list_settle(frame_list *frames, input_files *files, node_range grid,
                              calendar_kind calendar, ltve_error *error)
{
    stored_frame *items = frames->items;
    qsort(items, frames->count, sizeof *items, compare_frames);
    size_t kept = 1;
    for (size_t i = 1; i < frames->count; i++)
        if (items[i].time - items[kept - 1].time > TIME_TOLERANCE)
            items[kept++] = items[i];
        else if (items[i].record != items[kept - 1].record ||
                 !input_files_same(files, items[i].source->file, items[kept - 1].source->file))
            TRY(require_equal(files, items[kept - 1], items[i], grid, calendar, error));
    frames->count = kept;
    return LTVE_OK;
}

ltve_status frame_lists_match(const frame_list *u, const frame_list *v, const input_files *files,
                              calendar_kind calendar, ltve_error *error)
{
    for (size_t i = 0; i < u->count || i < v->count; i++) {
        double u_time = i < u->count ? u->items[i].time : INFINITY;
        double v_time = i < v->count ? v->items[i].time : INFINITY;
        if (fabs(u_time - v_time) <= TIME_TOLERANCE)
            continue;
        const stored_frame *alone = u_time < v_time ? &u->items[i] : &v->items[i];
        const frame_list *other = u_time < v_time ? v : u;
        return FAIL(error, LTVE_BAD_INPUT, "%s: %s has a frame at %s, but no input has %s then",
                    files->items[alone->source->file].path, alone->source->name.text,
                    label_time(calendar, alone->time).text, other->items[0].source->name.text);
    }
    return LTVE_OK;
}
