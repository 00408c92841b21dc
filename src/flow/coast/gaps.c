#include "flow/coast/gaps.h"

#include <gsl/gsl_interp.h>
#include <math.h>

#include "base/seed_status.h"
#include "flow/coast/places.h"

#define ON_NODE 1e-6 /* cells; a point this near a line of nodes is a whole cell from the next */
#define LONGEST_MOVE 0.5 /* cells, between the points of a step that are looked at */
#define MOST_MOVES 1e4

/* The one or two of the window's frames that a time lies between. */
static frame_range frames_round(const window_blocks *window, double time)
{
    if (window->frame_count == 1)
        return (frame_range){0, 1};
    const double *times = window->time.knots;
    size_t before = gsl_interp_bsearch(times, time, 0, window->frame_count - 1);
    bool on_later = time > times[before + 1] - TIME_TOLERANCE;
    bool between = !on_later && time > times[before] + TIME_TOLERANCE;
    return (frame_range){before + on_later, 1 + between};
}

static bool is_gap(const window_blocks *window, size_t node, double time)
{
    if (!(window->marks[node] & NODE_GAP))
        return false;
    const spline_plane *plane = &window->cache->plane;
    const size_t column = node % plane->x.node_count, row = node / plane->x.node_count;
    const size_t block = row / BLOCK_SIDE * plane->across + column / BLOCK_SIDE;
    const size_t own = row % BLOCK_SIDE * block_nodes(plane, block).columns + column % BLOCK_SIDE;
    const frame_range frames = frames_round(window, time);
    for (size_t i = frames.first; i < frames.first + frames.count; i++)
        if (block_missing(window->cache, window->frames[i], block)[own])
            return true;
    return false;
}

static bool beside_gap(const window_blocks *window, double column, double row, double time)
{
    for (ptrdiff_t j = (ptrdiff_t)floor(row + ON_NODE); (double)j < row + 1 - ON_NODE; j++)
        for (ptrdiff_t i = (ptrdiff_t)floor(column + ON_NODE); (double)i < column + 1 - ON_NODE;
             i++)
            if (is_gap(window, node_index(window->cache->domain, i, j), time))
                return true;
    return false;
}

void flag_gaps(const window_blocks *window, const step_batch *step)
{
    const grid_domain *domain = window->cache->domain;
    const double start = step->times[0], length = step->times[1] - start;
    const double frames_passed = fabs((double)frames_round(window, step->times[1]).first -
                                      (double)frames_round(window, start).first);
    for (size_t i = 0; i < step->count; i++) {
        if (step->status[i] & STATUS_MET_GAP)
            continue;
        double x = place_of(domain, 0, step->from_x[i]), dx = place_of(domain, 0, step->x[i]) - x;
        double y = place_of(domain, 1, step->from_y[i]), dy = place_of(domain, 1, step->y[i]) - y;
        double moves = ceil(fmax(fmax(fabs(dx), fabs(dy)) / LONGEST_MOVE, fmax(frames_passed, 1)));
        moves = fmin(moves, MOST_MOVES);
        for (size_t move = 0; move <= (size_t)moves && !(step->status[i] & STATUS_MET_GAP);
             move++) {
            double share = (double)move / moves;
            if (beside_gap(window, x + share * dx, y + share * dy, start + share * length))
                step->status[i] |= STATUS_MET_GAP;
        }
    }
}
