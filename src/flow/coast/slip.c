/* Land is the squares round its nodes. A particle that enters one is pushed out along the normal of
 * the smoothed coast, not of the square's side, so that the notches of a stepped coast neither hold
 * it nor delay it. Everything here is in places, shifted so that square i runs from i to i + 1. */
#include "flow/coast/slip.h"

#include <math.h>
#include <stdlib.h>

#include "base/sizes.h"
#include "flow/coast/places.h"
#include "flow/spline/window_blocks.h"

#define SQUARE_SHIFT (0.5 + 1e-6) /* a tie between nodes goes east and north */
#define CLEARANCE 1e-3            /* left between a particle and the land that stopped it */
#define LONGEST_MOVE 0.25
#define MOST_MOVES 1e6
enum { REACH = 4 }; /* of the smoothing */

typedef struct {
    double at[2];
} spot;

typedef struct {
    ptrdiff_t at[2];
} square;

static spot spot_of(coastline coast, double x, double y)
{
    return (spot){
        {place_of(coast.domain, 0, x) + SQUARE_SHIFT, place_of(coast.domain, 1, y) + SQUARE_SHIFT}};
}

static square square_of(spot here)
{
    return (square){{(ptrdiff_t)floor(here.at[0]), (ptrdiff_t)floor(here.at[1])}};
}

static bool on_grid(coastline coast, square here)
{
    return (coast.domain->periodic || (size_t)here.at[0] < coast.domain->x.count) &&
           (size_t)here.at[1] < coast.domain->y.count;
}

static bool nearest_is_land(coastline coast, ptrdiff_t column, ptrdiff_t row)
{
    return coast.marks[node_index(coast.domain, column, row)] & NODE_LAND;
}

static bool is_land(coastline coast, square here)
{
    return on_grid(coast, here) && nearest_is_land(coast, here.at[0], here.at[1]);
}

/* Whether `to` is water next to `from`. Squares that meet at a corner alone leave no passage. */
static bool adjoins(coastline coast, square from, square to)
{
    return labs(to.at[0] - from.at[0]) <= 1 && labs(to.at[1] - from.at[1]) <= 1 &&
           !is_land(coast, to) &&
           !(is_land(coast, (square){{from.at[0], to.at[1]}}) &&
             is_land(coast, (square){{to.at[0], from.at[1]}}));
}

/* Two facing banks have no one normal. */
static bool in_channel(coastline coast, square from, square blocked)
{
    for (int axis = 0; axis < 2; axis++) {
        square behind = from;
        for (int i = 0; i < REACH && blocked.at[axis] != from.at[axis]; i++) {
            behind.at[axis] -= blocked.at[axis] - from.at[axis];
            if (is_land(coast, behind))
                return true;
        }
    }
    return false;
}

/* Minus the gradient of the land smoothed by a binomial filter, linear between nodes. */
static spot seaward(coastline coast, spot here)
{
    enum { WIDTH = 2 * REACH + 2 };
    static const double binomial[WIDTH + 1] = {0, 1, 8, 28, 56, 70, 56, 28, 8, 1, 0};
    double weights[2][WIDTH], slopes[2][WIDTH];
    square first;
    for (int axis = 0; axis < 2; axis++) {
        double node = floor(here.at[axis] - SQUARE_SHIFT), f = here.at[axis] - SQUARE_SHIFT - node;
        first.at[axis] = (ptrdiff_t)node - REACH;
        for (int i = 0; i < WIDTH; i++) {
            double lower = (1 - f) * binomial[i + 1], upper = f * binomial[i];
            weights[axis][i] = lower + upper;
            slopes[axis][i] = lower * (REACH - i) + upper * (REACH + 1 - i);
        }
    }
    spot normal = {{0, 0}};
    for (int j = 0; j < WIDTH; j++)
        for (int i = 0; i < WIDTH; i++)
            if (nearest_is_land(coast, first.at[0] + i, first.at[1] + j)) {
                normal.at[0] += slopes[0][i] * weights[1][j];
                normal.at[1] += weights[0][i] * slopes[1][j];
            }
    return normal;
}

/* Follows `way` from square to square. False unless the first water adjoins `from`. */
static bool push_out(coastline coast, square from, spot way, spot *end)
{
    square in = square_of(*end);
    for (int crossed = 0; crossed < 3 && is_land(coast, in); crossed++) {
        double times[2];
        for (int axis = 0; axis < 2; axis++) {
            double side = (double)in.at[axis] + (way.at[axis] > 0);
            times[axis] = way.at[axis] != 0 ? (side - end->at[axis]) / way.at[axis] : INFINITY;
        }
        int axis = times[1] < times[0];
        if (isinf(times[axis]))
            return false;
        double time = times[axis] + CLEARANCE / fmax(fabs(way.at[0]), fabs(way.at[1]));
        *end = (spot){{end->at[0] + time * way.at[0], end->at[1] + time * way.at[1]}};
        in = square_of(*end);
    }
    return on_grid(coast, in) && adjoins(coast, from, in);
}

/* Keeps what the sides of the squares allow of each component. */
static spot slide(coastline coast, spot here, spot end)
{
    for (int axis = 0; axis < 2; axis++) {
        double low = floor(here.at[axis]);
        here.at[axis] = end.at[axis];
        if (is_land(coast, square_of(here)))
            here.at[axis] = low + (end.at[axis] > low ? 1 - CLEARANCE : CLEARANCE);
    }
    return here;
}

static spot kept_within(box limits, spot here)
{
    return (spot){{fmax(limits.west, fmin(here.at[0], limits.east)),
                   fmax(limits.south, fmin(here.at[1], limits.north))}};
}

/* False if no land was in the way. */
static bool walk(coastline coast, box limits, spot *here, spot goal)
{
    const double dx = goal.at[0] - here->at[0], dy = goal.at[1] - here->at[1];
    const double moves = fmin(ceil(fmax(fabs(dx), fabs(dy)) / LONGEST_MOVE), MOST_MOVES);
    bool deflected = false;
    for (size_t move = 0; move < (size_t)moves; move++) {
        spot end =
            kept_within(limits, (spot){{here->at[0] + dx / moves, here->at[1] + dy / moves}});
        spot pushed = end;
        square from = square_of(*here), to = square_of(end);
        if (!adjoins(coast, from, to)) {
            deflected = true;
            end = !in_channel(coast, from, to) &&
                          push_out(coast, from, seaward(coast, *here), &pushed)
                      ? pushed
                      : slide(coast, *here, end);
        }
        *here = kept_within(limits, end);
    }
    return deflected;
}

static bool may_hold_land(coastline coast, box span)
{
    enum { MOST_SQUARES = 1024 }; /* beyond this, walking is the cheaper way to know */
    square low = square_of(spot_of(coast, span.west, span.south));
    square high = square_of(spot_of(coast, span.east, span.north));
    if ((high.at[0] - low.at[0] + 1) * (high.at[1] - low.at[1] + 1) > MOST_SQUARES)
        return true;
    for (ptrdiff_t row = low.at[1]; row <= high.at[1]; row++)
        for (ptrdiff_t column = low.at[0]; column <= high.at[0]; column++)
            if (nearest_is_land(coast, column, row))
                return true;
    return false;
}

/* The coast must not push a particle out of the domain. One that leaves by itself is let go. */
static box limits_of(const grid_domain *domain, box span)
{
    const box edges = domain->extent;
    return (box){!domain->periodic && span.west >= edges.west ? edges.west : -INFINITY,
                 !domain->periodic && span.east <= edges.east ? edges.east : INFINITY,
                 span.south >= edges.south ? edges.south : -INFINITY,
                 span.north <= edges.north ? edges.north : INFINITY};
}

static void slip_particle(coastline coast, const step_batch *step, size_t i)
{
    spot here = spot_of(coast, step->from_x[i], step->from_y[i]);
    const spot goal = spot_of(coast, step->x[i], step->y[i]);
    const square from = square_of(here), to = square_of(goal);
    if (!isfinite(step->x[i] + step->y[i]) || (from.at[0] == to.at[0] && from.at[1] == to.at[1]))
        return;
    const box limits = limits_of(
        coast.domain, (box){fmin(step->from_x[i], step->x[i]), fmax(step->from_x[i], step->x[i]),
                            fmin(step->from_y[i], step->y[i]), fmax(step->from_y[i], step->y[i])});
    const spot low = spot_of(coast, limits.west, limits.south);
    const spot high = spot_of(coast, limits.east, limits.north);
    const box walls = {low.at[0], high.at[0], low.at[1], high.at[1]};
    if (!walk(coast, walls, &here, goal))
        return;
    const spot end =
        kept_within(limits, (spot){{position_of(coast.domain, 0, here.at[0] - SQUARE_SHIFT),
                                    position_of(coast.domain, 1, here.at[1] - SQUARE_SHIFT)}});
    step->x[i] = end.at[0];
    step->y[i] = end.at[1];
}

void slip_along(coastline coast, simd_level level, const step_batch *step)
{
    enum { GROUP = 16 };
    for (size_t first = 0; first < step->count; first += GROUP) {
        size_t end = smaller_size(first + GROUP, step->count);
        if (may_hold_land(coast, step_span(level, step, first, end)))
            for (size_t i = first; i < end; i++)
                slip_particle(coast, step, i);
    }
}
