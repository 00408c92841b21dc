#include "read/vectors.h"

#include <stdlib.h>

#include "read/overlaps.h"
#include "read/quality.h"
#include "read/speeds.h"
#include "read/valid_range.h"
#include "read/zeros.h"

static ltve_status fail_speed(const survey *found, const stored_frame *frame, node_range range,
                              size_t node, double value, ltve_error *error)
{
    const grid_axis *x = &found->x.reference->normal, *y = &found->y.reference->normal;
    const layer *source = frame->source;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s: %s is %g m/s (stored as %g) at %g, %g on %s, " NOT_A_SPEED,
                found->files.items[source->file].path, source->name.text, value,
                (value - source->rules.offset) / source->rules.scale,
                x->nodes[(range.first_column + node % range.columns) % x->count],
                y->nodes[range.first_row + node / range.columns],
                label_time(found->calendar == CALENDAR_NONE ? CALENDAR_STANDARD : found->calendar,
                           frame->time)
                    .text);
}

/* Leaves `failed` set only where there was a vector, since land is often flagged too. */
static void remove_failed(survey *found, size_t frame, double *u, double *v, uint8_t *failed,
                          size_t count)
{
    size_t vectors = 0, failures = 0;
    for (size_t i = 0; i < count; i++) {
        bool present = !isnan(u[i] + v[i]);
        failed[i] &= present;
        vectors += present;
        failures += failed[i];
        if (failed[i])
            u[i] = v[i] = NAN;
    }
    quality_count(found, frame, EASTWARD, vectors, failures);
}

/* Failed vectors go first, since they may hold anything. */
static ltve_status read_checked(survey *found, size_t frame, node_range range, double *u, double *v,
                                uint8_t *failed, ltve_error *error)
{
    const stored_frame *east = &found->components[EASTWARD].frames.items[frame];
    const stored_frame *north = &found->components[NORTHWARD].frames.items[frame];
    size_t count = range.columns * range.rows;
    TRY(read_beyond_range(found, east, range, u, error));
    TRY(read_beyond_range(found, north, range, v, error));
    if (failed) {
        TRY(layers_mark(&found->files, east->source->checks, east->record, range, failed, error));
        TRY(layers_mark(&found->files, north->source->checks, north->record, range, failed, error));
        TRY(valid_range_clear_fills(found, frame, EASTWARD, range, failed, u, error));
        TRY(valid_range_clear_fills(found, frame, NORTHWARD, range, failed, v, error));
        remove_failed(found, frame, u, v, failed, count);
    }
    TRY(valid_range_apply(found, east, u, count, error));
    TRY(valid_range_apply(found, north, v, count, error));
    size_t node = speeds_screen(u, v, count, east->source->may_be_wind);
    if (node < count)
        return fabs(u[node]) >= fabs(v[node])
                   ? fail_speed(found, east, range, node, u[node], error)
                   : fail_speed(found, north, range, node, v[node], error);
    TRY(zeros_apply(found, frame, range, u, v, error));
    for (size_t i = 0; failed && i < count; i++)
        if (failed[i])
            u[i] = v[i] = failed_vector();
    return LTVE_OK;
}

ltve_status vectors_read(survey *found, size_t frame, node_range range, double *u, double *v,
                         ltve_error *error)
{
    TRY(repeats_confirm(found, EASTWARD, frame, range, error));
    TRY(repeats_confirm(found, NORTHWARD, frame, range, error));
    uint8_t *failed = NULL;
    if (found->check_names.length && !(failed = calloc(range.columns * range.rows, 1)))
        return FAIL_MEMORY(error);
    ltve_status status = read_checked(found, frame, range, u, v, failed, error);
    free(failed);
    return status;
}
