#include "grid/lattice_fill.h"

#include <stdlib.h>

#define STENCIL 4
#define SMOOTH_SHARE 0.05 /* of a step; a cubic that strays further from the chord spans a jump */

/* A row or a column. */
typedef struct {
    lattice *points;
    size_t first, stride;
    long count;
} line;

static line line_of(lattice *points, int axis, size_t which)
{
    return axis == 0 ? (line){points, which * points->columns, 1, (long)points->columns}
                     : (line){points, which, points->columns, (long)points->rows};
}

static size_t node_of(line along, long index)
{
    return along.first + (size_t)index * along.stride;
}

static bool knows(line along, long index)
{
    return index >= 0 && index < along.count && lattice_knows(along.points, node_of(along, index));
}

static void place(line along, long index, lattice_vector at)
{
    size_t node = node_of(along, index);
    bool sphere = along.points->space == SPACE_SPHERE;
    along.points->x[node] = sphere ? atan2(at.y, at.x) / RADIANS_PER_DEGREE : at.x;
    along.points->y[node] = sphere ? atan2(at.z, hypot(at.x, at.y)) / RADIANS_PER_DEGREE : at.y;
}

/* Known nodes of a line, for Lagrange's polynomial. */
typedef struct {
    int count;
    double index[STENCIL];
    lattice_vector at[STENCIL];
} stencil;

static lattice_vector evaluate(const stencil *known, int first, int count, double index)
{
    lattice_vector sum = {0, 0, 0};
    for (int k = first; k < first + count; k++) {
        double weight = 1;
        for (int m = first; m < first + count; m++)
            if (m != k)
                weight *= (index - known->index[m]) / (known->index[k] - known->index[m]);
        sum.x += weight * known->at[k].x;
        sum.y += weight * known->at[k].y;
        sum.z += weight * known->at[k].z;
    }
    return sum;
}

static double distance(lattice_vector a, lattice_vector b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z));
}

/* Halfway from `below` to the next, by the nearest run of known nodes. `vectors` is the line's. */
static lattice_vector halfway(line along, const lattice_vector *vectors, long below)
{
    long low = below + 1, high = below; /* the run, which grows from nothing */
    for (int turn = 0; turn < STENCIL; turn++) {
        low -= high - low + 1 < STENCIL && knows(along, low - 1);
        high += high - low + 1 < STENCIL && knows(along, high + 1);
    }
    stencil known = {0};
    for (long k = low; k <= high; k++, known.count++) {
        known.index[known.count] = (double)(k - below);
        known.at[known.count] = vectors[k];
    }
    if (known.count < 2)
        return (lattice_vector){NAN, NAN, NAN};
    int pair = below < low ? 0 : below >= high ? known.count - 2 : (int)(below - low);
    lattice_vector curve = evaluate(&known, 0, known.count, 0.5);
    lattice_vector chord = evaluate(&known, pair, 2, 0.5);
    double step = distance(known.at[pair], known.at[pair + 1]);
    return distance(curve, chord) < SMOOTH_SHARE * step ? curve : chord;
}

ltve_status lattice_shift(lattice *points, int axis, double shift, size_t count, ltve_error *error)
{
    lattice shifted;
    ltve_status status = lattice_create(points->space, axis == 0 ? count : points->columns,
                                        axis == 0 ? points->rows : count, &shifted, error);
    lattice_vector *vectors = calloc(points->columns + points->rows, sizeof *vectors);
    if (status != LTVE_OK || !vectors) {
        free(vectors);
        lattice_release(&shifted);
        return FAIL_MEMORY(error);
    }
    for (size_t which = 0; which < (axis == 0 ? points->rows : points->columns); which++) {
        line from = line_of(points, axis, which), to = line_of(&shifted, axis, which);
        for (long k = 0; k < from.count; k++)
            vectors[k] = lattice_at(points, node_of(from, k));
        for (long k = 0; k < to.count; k++)
            place(to, k, halfway(from, vectors, k - (shift < 0)));
    }
    free(vectors);
    lattice_release(points);
    *points = shifted;
    return LTVE_OK;
}

/* Fills each hole from the two nodes on either side, if at least `least` of them are known.
 * Returns whether a hole is left. */
static bool mend_line(line along, int least)
{
    bool left = false;
    for (long first = 0, end = 0; first < along.count; first = end + 1) {
        for (end = first; end < along.count && !knows(along, end);)
            end++;
        const long beside[STENCIL] = {first - 2, first - 1, end, end + 1};
        stencil known = {0};
        for (int k = 0; k < STENCIL && end > first; k++)
            if (knows(along, beside[k])) {
                known.index[known.count] = (double)beside[k];
                known.at[known.count++] = lattice_at(along.points, node_of(along, beside[k]));
            }
        for (long k = first; k < end && known.count >= least; k++)
            place(along, k, evaluate(&known, 0, known.count, (double)k));
        left |= end > first && known.count < least;
    }
    return left;
}

bool lattice_mend(lattice *points)
{
    /* Interpolating comes before extrapolating. */
    bool left = true;
    for (int least = STENCIL; least >= 2 && left; least -= 2)
        for (int axis = 0; axis < 2 && left; axis++) {
            left = false;
            for (size_t which = 0; which < (axis == 0 ? points->rows : points->columns); which++)
                left |= mend_line(line_of(points, axis, which), least);
        }
    return !left;
}
