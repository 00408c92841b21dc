#include "read/zeros.h"

#include <stdlib.h>

#include "base/resources.h"
#include "netcdf/access.h"
#include "read/still_frames.h"
#include "read/zero_land.h"

#define MANY_ZEROS 0.02 /* of the vectors read */

/* Packed currents are 0 by chance at fewer nodes together. */
enum { SIDE = 4, SQUARE = SIDE * SIDE };

/* A rectangle of one frame, as it was read. */
typedef struct {
    size_t frame, count;
    node_range range;
    double *u, *v;
    zero_rule zero_u, zero_v;
    size_t present, zeros; /* vectors */
} vectors;

static bool is_zero(const vectors *read, size_t node)
{
    return counts_as_zero(read->zero_u, read->u[node]) &&
           counts_as_zero(read->zero_v, read->v[node]);
}

/* Whether a square of zeros has the node in the given row and column. */
static bool is_in_square(const vectors *read, size_t row, size_t column)
{
    const size_t columns = read->range.columns;
    for (size_t place = 0; place < SQUARE; place++) {
        const size_t south = row - place / SIDE, west = column - place % SIDE;
        if (place / SIDE > row || place % SIDE > column || south + SIDE > read->range.rows ||
            west + SIDE > columns)
            continue;
        size_t zeros = 0;
        while (zeros < SQUARE &&
               is_zero(read, (south + zeros / SIDE) * columns + west + zeros % SIDE))
            zeros++;
        if (zeros == SQUARE)
            return true;
    }
    return false;
}

static bool has_many_zeros(const vectors *read)
{
    if (read->zeros >= SQUARE && (double)read->zeros > MANY_ZEROS * (double)read->present)
        return true;
    for (size_t row = 0; row < read->range.rows; row += SIDE)
        for (size_t column = 0; column < read->range.columns; column += SIDE)
            if (is_zero(read, row * read->range.columns + column) &&
                is_in_square(read, row, column))
                return true;
    return false;
}

static void report_frame(survey *found, const vectors *read, frame_kind kind)
{
    label date =
        label_time(found->calendar, found->components[EASTWARD].frames.items[read->frame].time);
    if (kind == FRAME_LOST) {
        found->lost[read->frame] = true;
        judgement_add(&found->judged, "zeros",
                      "frames such as that of %s are all 0 between others that move, and are taken "
                      "as lost; --zeros water keeps them",
                      date.text);
    } else if (kind == FRAME_AT_REST) {
        judgement_add(
            &found->judged, "zeros",
            "frames such as that of %s are all 0, and are taken as water at rest; --zeros "
            "missing takes them as lost",
            date.text);
    } else if (found->zero_nodes == ZEROS_ARE_WATER && !found->zeros_explained &&
               has_many_zeros(read)) {
        found->zeros_explained = true;
        judgement_add(&found->judged, "zeros",
                      "many vectors are exactly 0, as on %s, and are taken as still water; --zeros "
                      "missing makes them gaps",
                      date.text);
    }
}

static ltve_status judge(survey *found, const vectors *read, bool may_be_lost, frame_kind *kind,
                         ltve_error *error)
{
    *kind = FRAME_MOVING;
    if (may_be_lost)
        TRY(frame_judge(found, read->frame, kind, error));
    if (read->zeros && *kind != FRAME_LOST)
        TRY(zero_land_judge(found, error));
    report_frame(found, read, *kind);
    return LTVE_OK;
}

/* In a frame at rest, land is where it is in one that moves. */
static ltve_status copy_land(survey *found, const vectors *read, ltve_error *error)
{
    if (found->moving_frame == NO_FRAME)
        return LTVE_OK;
    probe whole = probe_of(read->range);
    double *values = allocate_doubles(2 * read->count);
    ltve_status status = values ? vectors_probe(found, found->moving_frame, &whole, values, error)
                                : FAIL_MEMORY(error);
    for (size_t i = 0; status == LTVE_OK && i < read->count; i++)
        if (is_zero(read, i) && motion_of(values[i], values[read->count + i]) != NODE_MOVING)
            read->u[i] = read->v[i] = NAN;
    free(values);
    return status;
}

ltve_status zeros_apply(survey *found, size_t frame, node_range range, double *u, double *v,
                        ltve_error *error)
{
    if (found->is_own || is_among(found->options->zeros, "water"))
        return LTVE_OK;
    vectors read = {.frame = frame,
                    .count = range.columns * range.rows,
                    .range = range,
                    .u = u,
                    .v = v,
                    .zero_u = zero_rule_of(found, frame, EASTWARD),
                    .zero_v = zero_rule_of(found, frame, NORTHWARD)};
    size_t present = 0, still_u = 0, still_v = 0, zeros = 0;
    for (size_t i = 0; i < read.count; i++) {
        bool no_u = counts_as_zero(read.zero_u, u[i]), no_v = counts_as_zero(read.zero_v, v[i]);
        present += !isnan(u[i]);
        still_u += no_u;
        still_v += no_v;
        zeros += no_u & no_v;
    }
    read.present = present;
    read.zeros = zeros;
    bool may_be_lost = present && (still_u == present || still_v == present);
    bool are_missing = is_among(found->options->zeros, "missing");
    frame_kind kind = FRAME_MOVING;
    if (!zeros && !may_be_lost)
        return LTVE_OK;
    if (!are_missing) {
        netcdf_lock();
        ltve_status status = judge(found, &read, may_be_lost, &kind, error);
        are_missing = found->zero_nodes == ZEROS_ARE_LAND;
        netcdf_unlock();
        TRY(status);
    }
    if (are_missing && kind == FRAME_AT_REST)
        return copy_land(found, &read, error);
    for (size_t i = 0; (are_missing || kind == FRAME_LOST) && i < read.count; i++)
        if (kind == FRAME_LOST || is_zero(&read, i))
            u[i] = v[i] = NAN;
    return LTVE_OK;
}

ltve_status zeros_apply_to_component(survey *found, size_t frame, int direction, double *values,
                                     size_t count, ltve_error *error)
{
    if (found->is_own || is_among(found->options->zeros, "water"))
        return LTVE_OK;
    zero_rule zero = zero_rule_of(found, frame, direction);
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]) && !counts_as_zero(zero, values[i]))
            return LTVE_OK;
    frame_kind kind = FRAME_MOVING;
    bool are_missing = is_among(found->options->zeros, "missing");
    netcdf_lock();
    ltve_status status = frame_judge(found, frame, &kind, error);
    kind = are_missing && kind == FRAME_AT_REST ? FRAME_LOST : kind;
    report_frame(found, &(vectors){.frame = frame}, kind);
    netcdf_unlock();
    for (size_t i = 0; kind == FRAME_LOST && i < count; i++)
        values[i] = NAN;
    return status;
}
