#include "grid/fill.h"

#include <stdlib.h>

#include "base/sizes.h"

/* Pure curvature overshoots where data ends, and pure tension flattens eddies. */
#define TENSION 0.2
#define SETTLED 1e-12       /* of the first squared residual */
enum { MOST_ROUNDS = 200 }; /* enough for a gap some 40 cells wide; a wider one is a guess anyway */

enum { SIDES = 4 };

/* A domain has too few nodes to overflow these. */
typedef struct {
    uint32_t node, sides[SIDES];
} star;

static size_t node_count(filling frame)
{
    return frame.columns * frame.rows;
}

/* The node stands in for a neighbour that is barred or beyond the edge. */
static star star_of(filling frame, uint32_t node)
{
    uint32_t columns = (uint32_t)frame.columns, column = node % columns;
    uint32_t seam = frame.periodic ? columns - 1 : 0;
    star around = {node,
                   {column ? node - 1 : node + seam, column + 1 < columns ? node + 1 : node - seam,
                    node >= columns ? node - columns : node,
                    node + columns < node_count(frame) ? node + columns : node}};
    for (size_t side = 0; side < SIDES; side++)
        if (frame.roles[around.sides[side]] == ROLE_BARRED)
            around.sides[side] = node;
    return around;
}

static bool take_mean(filling frame, uint32_t node)
{
    star around = star_of(frame, node);
    double u = 0, v = 0, count = 0;
    for (size_t side = 0; side < SIDES; side++)
        if (frame.roles[around.sides[side]] >= ROLE_FILLED) {
            u += frame.u[around.sides[side]];
            v += frame.v[around.sides[side]];
            count++;
        }
    if (count > 0) {
        frame.u[node] = u / count;
        frame.v[node] = v / count;
    }
    return count > 0;
}

bool fill_by_rings(filling frame, size_t most_rings)
{
    uint32_t *queue = malloc(node_count(frame) * sizeof *queue);
    if (!queue)
        return false;
    size_t first = 0, end = 0;
    for (uint32_t node = 0; node < node_count(frame); node++)
        if (frame.roles[node] == ROLE_WANTED && take_mean(frame, node))
            queue[end++] = node;
    for (size_t ring = 1; first < end; ring++) {
        for (size_t i = first; i < end; i++)
            frame.roles[queue[i]] = ROLE_FILLED;
        for (size_t ring_end = end; first < ring_end; first++) {
            star around = star_of(frame, queue[first]);
            for (size_t side = 0; side < SIDES && ring < most_rings; side++) {
                uint32_t next = around.sides[side];
                if (frame.roles[next] == ROLE_WANTED && take_mean(frame, next)) {
                    frame.roles[next] = ROLE_QUEUED;
                    queue[end++] = next;
                }
            }
        }
    }
    free(queue);
    return true;
}

/* With L the five-point Laplacian, L (T + (1 - T) L) z = 0 at the filled nodes. */
typedef struct {
    star *stars; /* the filled nodes, then the known ones beside them */
    size_t filled, count;
    double *bent, *direction;  /* for every node */
    double *residual, *effect; /* for the filled ones */
} spline_system;

static double laplacian(const star *at, const double *values)
{
    double sum = 0;
    for (size_t side = 0; side < SIDES; side++)
        sum += values[at->node] - values[at->sides[side]];
    return sum;
}

static void apply(const spline_system *system, const double *values)
{
    for (const star *at = system->stars; at < system->stars + system->count; at++)
        system->bent[at->node] = TENSION * values[at->node] + (1 - TENSION) * laplacian(at, values);
    for (size_t i = 0; i < system->filled; i++)
        system->effect[i] = laplacian(&system->stars[i], system->bent);
}

/* Conjugate gradients. */
static void solve(const spline_system *system, double *values)
{
    const star *stars = system->stars;
    double *direction = system->direction, *residual = system->residual, squared = 0;
    apply(system, values);
    for (size_t i = 0; i < system->filled; i++) {
        direction[stars[i].node] = residual[i] = -system->effect[i];
        squared += residual[i] * residual[i];
    }
    const double enough = squared * SETTLED;
    for (size_t round = 0; round < MOST_ROUNDS && squared > enough; round++) {
        double stiffness = 0, before = squared;
        apply(system, direction);
        for (size_t i = 0; i < system->filled; i++)
            stiffness += direction[stars[i].node] * system->effect[i];
        if (!(stiffness > 0))
            return;
        squared = 0;
        for (size_t i = 0; i < system->filled; i++) {
            values[stars[i].node] += before / stiffness * direction[stars[i].node];
            residual[i] -= before / stiffness * system->effect[i];
            squared += residual[i] * residual[i];
        }
        for (size_t i = 0; i < system->filled; i++)
            direction[stars[i].node] = residual[i] + squared / before * direction[stars[i].node];
    }
}

/* `bent` is zero at first, and here marks the known nodes that are listed already. */
static void list_stars(filling frame, spline_system *system)
{
    for (uint32_t node = 0; node < node_count(frame); node++)
        if (frame.roles[node] == ROLE_FILLED)
            system->stars[system->count++] = star_of(frame, node);
    for (size_t i = 0; i < system->filled; i++)
        for (size_t side = 0; side < SIDES; side++) {
            uint32_t node = system->stars[i].sides[side];
            if (frame.roles[node] == ROLE_KNOWN && system->bent[node] == 0) {
                system->bent[node] = 1;
                system->stars[system->count++] = star_of(frame, node);
            }
        }
}

bool fill_smoothly(filling frame)
{
    size_t nodes = node_count(frame), filled = 0;
    for (size_t node = 0; node < nodes; node++)
        filled += frame.roles[node] == ROLE_FILLED;
    if (!filled)
        return true;
    star *stars = calloc(smaller_size(nodes, (SIDES + 1) * filled), sizeof *stars);
    double *room = calloc(2 * (nodes + filled), sizeof *room);
    bool enough_memory = stars && room;
    if (enough_memory) {
        spline_system system = {
            stars, filled, 0, room, room + nodes, room + 2 * nodes, room + 2 * nodes + filled};
        list_stars(frame, &system);
        solve(&system, frame.u);
        solve(&system, frame.v);
    }
    free(room);
    free(stars);
    return enough_memory;
}
