/* From the world to the grid: Newton's method on the chart, from the nearest node. */
#include "grid/chart/surface.h"

enum { MOST_ITERATIONS = 12 };
#define LAST_STEP 1e-5      /* cells; the error that remains is about its square */
#define FARTHEST_CELLS 3.0  /* from the node at which a search starts */
#define EDGE_TOLERANCE 1e-3 /* cells */

typedef struct {
    size_t point;
    double at[3], across[2][3]; /* the target on the surface, and two directions along it there */
    struct binned_node start, second;
    bool has_second;
} search;

static void aim(const chart *map, double lon, double lat, search *target)
{
    const box extent = map->layout.outline.extent;
    bool sphere = map->layout.space == SPACE_SPHERE;
    double cos_lat = sphere ? cos(lat * RADIANS_PER_DEGREE) : 1;
    if (map->spline.depth == 2) {
        lon = sphere ? longitude_near(lon, (extent.west + extent.east) / 2) : lon;
        *target = (search){.at = {lon, lat}, .across = {{cos_lat, 0}, {0, 1}}};
        return;
    }
    double sin_lat = sin(lat * RADIANS_PER_DEGREE), cos_lon = cos(lon * RADIANS_PER_DEGREE),
           sin_lon = sin(lon * RADIANS_PER_DEGREE);
    *target = (search){
        .at = {cos_lat * cos_lon, cos_lat * sin_lon, sin_lat},
        .across = {{-sin_lon, cos_lon, 0}, {-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat}}};
}

/* Water is tried first, since a sea that was moved may lie over another part's land. */
static void choose_starts(const chart *map, const struct binned_node *nodes, size_t count,
                          search *target)
{
    const bool flat = map->spline.depth == 2;
    const double narrowing = flat ? target->across[0][0] : 1, *at = target->at;
    double least[] = {INFINITY, INFINITY};
    size_t nearest[] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const double *node = lattice_at(&map->spline, (ptrdiff_t)nodes[i].column - map->first[0],
                                        (ptrdiff_t)nodes[i].row - map->first[1]);
        double dx = (node[0] - at[0]) * narrowing, dy = node[1] - at[1],
               dz = flat ? 0 : node[2] - at[2];
        double squared = dx * dx + dy * dy + dz * dz;
        size_t kind = nodes[i].water;
        nearest[kind] = squared < least[kind] ? i : nearest[kind];
        least[kind] = squared < least[kind] ? squared : least[kind];
    }
    target->start = nodes[nearest[isfinite(least[1]) != 0]];
    target->second = nodes[nearest[0]];
    target->has_second = isfinite(least[0] + least[1]);
}

/* Moves a place by at most a cell, and returns the length of the whole step, in cells. */
static double improve(const chart *map, const search *target, const surface_points *points,
                      size_t i, double *x, double *y)
{
    double miss[2] = {0}, slopes[2][2] = {{0}};
    for (size_t way = 0; way < 2; way++)
        for (size_t k = 0; k < map->spline.depth; k++) {
            miss[way] += (target->at[k] - points->at[k][i]) * target->across[way][k];
            slopes[way][0] += points->slopes[0][k][i] * target->across[way][k];
            slopes[way][1] += points->slopes[1][k][i] * target->across[way][k];
        }
    double per_area = 1 / (slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0]);
    double dx = (slopes[1][1] * miss[0] - slopes[0][1] * miss[1]) * per_area,
           dy = (slopes[0][0] * miss[1] - slopes[1][0] * miss[0]) * per_area;
    double length = (fabs(dx) + fabs(dy)) / map->layout.cell, share = length > 1 ? 1 / length : 1;
    *x += share * dx;
    *y += share * dy;
    return length;
}

static bool is_near(const chart *map, const search *target, double x, double y)
{
    double cell = map->layout.cell, reach = (target->has_second ? 1 : FARTHEST_CELLS) * cell;
    return fabs(x - target->start.column * cell) <= reach &&
           fabs(y - target->start.row * cell) <= reach;
}

/* Moves a place that rounding has left outside onto the edge. */
static bool bring_within(double *place, double low, double high, double cell)
{
    double given = *place;
    *place = given < low ? low : given > high ? high : given;
    return fabs(*place - given) <= EDGE_TOLERANCE * cell;
}

/* Stores the place of each search that succeeds. Those that fail and have a second start are left
 * in `failed`, ready to begin from it, and counted. */
static size_t solve(const chart *map, search **open, size_t count, search **failed, double *found_x,
                    double *found_y)
{
    const box edges = map->layout.edges;
    const double cell = map->layout.cell;
    double x[SURFACE_POINTS], y[SURFACE_POINTS];
    surface_points points;
    size_t failures = 0;
    for (size_t i = 0; i < count; i++) {
        x[i] = open[i]->start.column * cell;
        y[i] = open[i]->start.row * cell;
    }
    for (size_t iteration = 1; count; iteration++) {
        surface_at(map, count, x, y, true, &points);
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            search *target = open[i];
            bool settled = improve(map, target, &points, i, &x[i], &y[i]) < LAST_STEP;
            bool near = is_near(map, target, x[i], y[i]);
            if (near && !settled && iteration < MOST_ITERATIONS) {
                open[kept] = target;
                x[kept] = x[i];
                y[kept++] = y[i];
            } else if (near && settled && bring_within(&x[i], edges.west, edges.east, cell) &&
                       bring_within(&y[i], edges.south, edges.north, cell)) {
                found_x[target->point] = x[i];
                found_y[target->point] = y[i];
            } else if (target->has_second) {
                target->start = target->second;
                target->has_second = false;
                failed[failures++] = target;
            }
        }
        count = kept;
    }
    return failures;
}

void chart_from_world(const chart *map, size_t count, const double *lon, const double *lat,
                      double *x, double *y)
{
    search searches[SURFACE_POINTS], *open[SURFACE_POINTS], *failed[SURFACE_POINTS];
    for (size_t point = 0; point < count;) {
        size_t begun = 0;
        for (; point < count && begun < SURFACE_POINTS; point++) {
            const struct binned_node *nodes;
            size_t near = bins_find(&map->bins, map->layout.space == SPACE_SPHERE, lon[point],
                                    lat[point], &nodes);
            if (near) {
                search *target = open[begun] = &searches[begun];
                aim(map, lon[point], lat[point], target);
                choose_starts(map, nodes, near, target);
                target->point = point;
                begun++;
            }
            x[point] = y[point] = NAN;
        }
        solve(map, failed, solve(map, open, begun, failed, x, y), open, x, y);
    }
}
