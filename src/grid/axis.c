#include "grid/axis.h"

#include <math.h>
#include <stdlib.h>

#include "grid/even_axis.h"

#define CIRCLE 360.0
#define FEWEST_ROUND_THE_GLOBE 4
#define SEAM_CELLS                                                                                 \
    1.5               /* a wider step from the last longitude to the first leaves the grid open    \
                       */
#define HOLE_CELLS 10 /* a step this much wider than those beside it is a hole, not a cell */
#define REPEAT_CELLS 0.02 /* and one this much narrower may be rounding */

static const struct {
    double reach, limit;
} KINDS[] = {[AXIS_LONGITUDE] = {CIRCLE, 3 * CIRCLE},
             [AXIS_LATITUDE] = {90, 90.001},
             [AXIS_LENGTH] = {0, 1e12}};

static bool is_falling(const double *values, size_t count, axis_kind kind)
{
    size_t falls = 0;
    for (size_t i = 1; i < count; i++) {
        double step = values[i] - values[i - 1];
        falls += (kind == AXIS_LONGITUDE ? remainder(step, CIRCLE) : step) < 0;
    }
    return 2 * falls > count - 1;
}

static ltve_status put_in_order(const double *values, size_t count, mapped_axis *axis,
                                ltve_error *error)
{
    bool falling = is_falling(values, count, axis->kind);
    double *nodes = axis->normal.nodes;
    double turns = 0, previous = 0;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t index = falling ? count - 1 - i : i;
        double value = values[index];
        if (isnan(value))
            return FAIL(error, LTVE_BAD_INPUT, "value %zu of %zu is NaN", index + 1, count);
        if (fabs(value) > KINDS[axis->kind].limit)
            return FAIL(error, LTVE_BAD_INPUT, "%g is out of range for this axis", value);
        bool jumps = i > 0 && axis->kind == AXIS_LONGITUDE && value - previous < -CIRCLE / 2;
        turns += jumps ? CIRCLE : 0;
        bool repeats_seam = jumps && value + turns == nodes[kept - 1]; /* 180, then -180 */
        if (i > 0 && !repeats_seam && value + turns <= nodes[kept - 1])
            return FAIL(error, LTVE_BAD_INPUT,
                        "it must rise or fall throughout, but has %g beside %g", previous, value);
        if (!repeats_seam) {
            nodes[kept] = value + turns;
            axis->stored[kept++] = index;
        }
        previous = value;
    }
    axis->normal.count = kept;
    return LTVE_OK;
}

/* Keeps one turn of the globe. Where columns repeat, the copy further from the file's edge is
 * read, since edge columns may be a halo that the producer never filled. */
static void drop_overlap(mapped_axis *axis)
{
    const double *nodes = axis->normal.nodes;
    double half_cell = (nodes[1] - nodes[0]) / 2;
    size_t total = axis->normal.count, kept = 2;
    while (kept < total && nodes[kept] < nodes[0] + CIRCLE - half_cell)
        kept++;
    for (size_t i = 0; i < (total - kept) / 2 && i < kept; i++)
        if (fabs(nodes[kept + i] - CIRCLE - nodes[i]) < half_cell / 10)
            axis->stored[i] = axis->stored[kept + i];
    axis->normal.count = kept;
}

/* The node that follows a hole, or 0. */
static size_t find_hole(const grid_axis *axis)
{
    const double *nodes = axis->nodes;
    for (size_t i = 1; axis->count > 3 && i < axis->count; i++) {
        double before = i > 1 ? nodes[i - 1] - nodes[i - 2] : 0;
        double after = i + 1 < axis->count ? nodes[i + 1] - nodes[i] : 0;
        if (nodes[i] - nodes[i - 1] > HOLE_CELLS * fmax(before, after))
            return i;
    }
    return 0;
}

/* The node that all but repeats the one before it, or 0. */
static size_t find_near_repeat(const mapped_axis *axis)
{
    const double *nodes = axis->normal.nodes;
    size_t last = axis->normal.count - 1;
    double rounding =
        axis->kind == AXIS_LENGTH ? 1e-5 * fmax(fabs(nodes[0]), fabs(nodes[last])) : 1e-3;
    for (size_t i = 1; i <= last; i++) {
        double before = i > 1 ? nodes[i - 1] - nodes[i - 2] : 0;
        double after = i < last ? nodes[i + 1] - nodes[i] : 0;
        if (nodes[i] - nodes[i - 1] < fmin(rounding, REPEAT_CELLS * fmax(before, after)))
            return i;
    }
    return 0;
}

static bool is_closed(const grid_axis *axis)
{
    const double *nodes = axis->nodes;
    size_t last = axis->count - 1;
    /* The narrower of the end cells, since the other may be a hole. */
    double cell = fmin(nodes[1] - nodes[0], nodes[last] - nodes[last - 1]);
    double seam = nodes[0] + CIRCLE - nodes[last];
    return axis->count >= FEWEST_ROUND_THE_GLOBE && seam > 0 && seam <= SEAM_CELLS * cell;
}

static void reverse(mapped_axis *axis, size_t first, size_t end)
{
    for (; first + 1 < end; first++, end--) {
        double node = axis->normal.nodes[first];
        axis->normal.nodes[first] = axis->normal.nodes[end - 1];
        axis->normal.nodes[end - 1] = node;
        size_t index = axis->stored[first];
        axis->stored[first] = axis->stored[end - 1];
        axis->stored[end - 1] = index;
    }
}

/* Moves the longitudes before `first` to the end, one turn on. */
static void start_at(mapped_axis *axis, size_t first)
{
    for (size_t i = 0; i < first; i++)
        axis->normal.nodes[i] += CIRCLE;
    reverse(axis, 0, first);
    reverse(axis, first, axis->normal.count);
    reverse(axis, 0, axis->normal.count);
}

/* A cut across the file's seam, such as -180..-170 and then 170..180, closes but has a hole. */
static void settle_longitudes(mapped_axis *axis)
{
    drop_overlap(axis);
    if (!is_closed(&axis->normal))
        return;
    size_t hole = find_hole(&axis->normal);
    axis->periodic = hole == 0;
    start_at(axis, hole);
}

ltve_status axis_normalise(const double *values, size_t count, axis_kind kind, mapped_axis *axis,
                           ltve_error *error)
{
    *axis = (mapped_axis){.kind = kind,
                          .normal.nodes = calloc(count, sizeof(double)),
                          .stored = calloc(count, sizeof(size_t))};
    if (!axis->normal.nodes || !axis->stored)
        return FAIL_MEMORY(error);
    TRY(put_in_order(values, count, axis, error));
    if (axis->normal.count < 2)
        return FAIL(error, LTVE_BAD_INPUT, "it has a single value, and a grid needs two or more");
    if (kind == AXIS_LONGITUDE)
        settle_longitudes(axis);
    size_t repeat = find_near_repeat(axis), hole = find_hole(&axis->normal);
    if (repeat)
        return FAIL(
            error, LTVE_BAD_INPUT,
            "it has near repeats, such as %.9g and %.9g, as when files whose axes differ by "
            "rounding are merged; give ltve the original files, or merge them on one axis "
            "(join=\"override\" in xarray)",
            axis->normal.nodes[repeat - 1], axis->normal.nodes[repeat]);
    if (hole)
        return FAIL(error, LTVE_BAD_INPUT, "it jumps from %g to %g; cut out one side of the hole",
                    axis->normal.nodes[hole - 1], axis->normal.nodes[hole]);
    axis_make_even(&axis->normal, KINDS[kind].reach, axis->periodic ? CIRCLE : 0);
    return LTVE_OK;
}

static bool same_place(const mapped_axis *axis, double a, double b, double tolerance)
{
    return fabs(axis->kind == AXIS_LONGITUDE ? remainder(a - b, CIRCLE) : a - b) <= tolerance;
}

bool axis_align(mapped_axis *axis, const mapped_axis *reference)
{
    size_t count = reference->normal.count;
    if (axis->kind != reference->kind || axis->normal.count != count)
        return false;
    const double *nodes = axis->normal.nodes, *wanted = reference->normal.nodes;
    double tolerance = 2 * axis_noise(&reference->normal, KINDS[axis->kind].reach);
    for (size_t i = 0; axis->periodic && i < count; i++)
        if (same_place(axis, nodes[i], wanted[0], tolerance)) {
            start_at(axis, i);
            break;
        }
    for (size_t i = 0; i < count; i++)
        if (!same_place(axis, nodes[i], wanted[i], tolerance))
            return false;
    return true;
}

void axis_release(mapped_axis *axis)
{
    free(axis->normal.nodes);
    free(axis->stored);
}
