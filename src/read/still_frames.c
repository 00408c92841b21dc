#include "read/still_frames.h"

#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"

#define SLOWING 0.6 /* of the frame before; an even fall to rest gives a half */
#define BAND_NODES 1000000

ltve_status vectors_probe(survey *found, size_t frame, const probe *sample, double *values,
                          ltve_error *error)
{
    size_t nodes = sample->nodes;
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const stored_frame *stored = &found->components[direction].frames.items[frame];
        double *own = direction ? values + nodes : values;
        zero_rule zero = zero_rule_of(found, frame, direction);
        TRY(probe_read(sample, &found->files, stored->source, stored->record, own, error));
        for (size_t i = 0; i < nodes; i++)
            own[i] = counts_as_zero(zero, own[i]) ? 0 : own[i];
    }
    for (size_t i = 0; i < nodes; i++)
        if (isnan(values[i] + values[nodes + i]))
            values[i] = values[nodes + i] = NAN;
    return LTVE_OK;
}

/* Adds to each component's sum of the products of two frames, which may be one. */
static ltve_status add_products(survey *found, size_t first, size_t second, const probe *sample,
                                double sums[COMPONENT_COUNT], ltve_error *error)
{
    size_t count = 2 * sample->nodes;
    double *a = allocate_doubles(first == second ? count : 2 * count);
    if (!a)
        return FAIL_MEMORY(error);
    double *b = first == second ? a : a + count;
    ltve_status status = vectors_probe(found, first, sample, a, error);
    if (status == LTVE_OK && b != a)
        status = vectors_probe(found, second, sample, b, error);
    for (size_t i = 0; status == LTVE_OK && i < count; i++)
        sums[i >= sample->nodes] += isnan(a[i] + b[i]) ? 0 : a[i] * b[i];
    free(a);
    return status;
}

static ltve_status measure(survey *found, size_t frame, ltve_error *error)
{
    frame_motion *motion = &found->motions[frame];
    if (!motion->measured)
        TRY(add_products(found, frame, frame, &found->sample, motion->squares, error));
    motion->measured = true;
    return LTVE_OK;
}

/* Of a frame that has been measured, in proportion to that of others. */
static double speed_of(const survey *found, size_t frame)
{
    return sqrt(found->motions[frame].squares[EASTWARD] + found->motions[frame].squares[NORTHWARD]);
}

/* In doubling steps and then by halves, so that a long rest does not have to be read. */
ltve_status frame_find_moving(survey *found, size_t frame, bool after, size_t *moving,
                              ltve_error *error)
{
    size_t room = after ? survey_frame_count(found) - 1 - frame : frame;
    size_t still = 0, moves = 0; /* distances from the frame */
    while (moves ? still + 1 < moves : still < room) {
        size_t distance = moves ? (still + moves) / 2 : smaller_size(still + 1 + still / 2, room);
        size_t tried = after ? frame + distance : frame - distance;
        TRY(measure(found, tried, error));
        *(speed_of(found, tried) > 0 ? &moves : &still) = distance;
    }
    *moving = !moves ? NO_FRAME : after ? frame + moves : frame - moves;
    return LTVE_OK;
}

/* A frame's speed over that of the one after or before it; NaN if there is none. */
static ltve_status speed_ratio(survey *found, size_t frame, bool after, double *ratio,
                               ltve_error *error)
{
    *ratio = NAN;
    if (after ? frame + 1 == survey_frame_count(found) : frame == 0)
        return LTVE_OK;
    size_t beside = after ? frame + 1 : frame - 1;
    TRY(measure(found, beside, error));
    *ratio = speed_of(found, frame) / speed_of(found, beside);
    return LTVE_OK;
}

/* A flow may start from rest, slow to it, turn back through it, or be steady until it is stopped.
 */
static ltve_status is_at_rest(survey *found, size_t frame, bool *at_rest, ltve_error *error)
{
    size_t before = NO_FRAME, after = NO_FRAME;
    double slowing = NAN, quickening = NAN, products[COMPONENT_COUNT] = {0};
    *at_rest = true;
    TRY(frame_find_moving(found, frame, false, &before, error));
    if (before == NO_FRAME)
        return LTVE_OK;
    TRY(frame_find_moving(found, frame, true, &after, error));
    TRY(speed_ratio(found, before, false, &slowing, error));
    if (after == NO_FRAME) {
        *at_rest = slowing <= SLOWING || slowing == 1;
        return LTVE_OK;
    }
    TRY(speed_ratio(found, after, true, &quickening, error));
    TRY(add_products(found, before, after, &found->sample, products, error));
    *at_rest = (slowing <= SLOWING && quickening <= SLOWING) ||
               products[EASTWARD] + products[NORTHWARD] < 0;
    return LTVE_OK;
}

/* Where u and v come in separate files, one may be lost alone. */
static ltve_status lacks_component(survey *found, size_t frame, int direction, bool *lacks,
                                   ltve_error *error)
{
    *lacks = false;
    if (frame == 0 || frame + 1 == survey_frame_count(found))
        return LTVE_OK;
    for (size_t beside = frame - 1; beside <= frame + 1; beside += 2) {
        TRY(measure(found, beside, error));
        if (!(found->motions[beside].squares[EASTWARD] > 0 &&
              found->motions[beside].squares[NORTHWARD] > 0))
            return LTVE_OK;
    }
    double products[COMPONENT_COUNT] = {0};
    TRY(add_products(found, frame - 1, frame + 1, &found->sample, products, error));
    *lacks = products[direction] > 0;
    return LTVE_OK;
}

/* Whether what is still in the probe is so between its patches too. */
static ltve_status is_still_all_over(survey *found, size_t frame, bool *still, ltve_error *error)
{
    node_range grid = found->sample.grid, band = grid;
    double squares[COMPONENT_COUNT] = {0};
    for (; found->sample.patch_count > 1 && band.first_row < grid.rows;
         band.first_row += band.rows) {
        band.rows = smaller_size(divide_up(BAND_NODES, grid.columns), grid.rows - band.first_row);
        probe whole = probe_of(band);
        TRY(add_products(found, frame, frame, &whole, squares, error));
    }
    *still = true;
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        *still &= found->motions[frame].squares[direction] > 0 || squares[direction] == 0;
    return LTVE_OK;
}

static ltve_status classify(survey *found, size_t frame, frame_kind *kind, ltve_error *error)
{
    TRY(measure(found, frame, error));
    const double *squares = found->motions[frame].squares;
    bool at_rest = false, lost = false;
    if (speed_of(found, frame) == 0) {
        TRY(is_at_rest(found, frame, &at_rest, error));
        lost = !at_rest;
    } else if (squares[EASTWARD] == 0 || squares[NORTHWARD] == 0) {
        TRY(lacks_component(found, frame, squares[EASTWARD] == 0 ? EASTWARD : NORTHWARD, &lost,
                            error));
    }
    if (lost)
        TRY(is_still_all_over(found, frame, &lost, error));
    *kind = lost ? FRAME_LOST : at_rest ? FRAME_AT_REST : FRAME_MOVING;
    return LTVE_OK;
}

ltve_status frame_judge(survey *found, size_t frame, frame_kind *kind, ltve_error *error)
{
    if (found->motions[frame].kind == FRAME_UNJUDGED)
        TRY(classify(found, frame, &found->motions[frame].kind, error));
    *kind = found->motions[frame].kind;
    return LTVE_OK;
}
