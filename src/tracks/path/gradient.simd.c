#include "tracks/path/gradient.h"

#include "compute/trigonometry.h"
#include "grid/chart/chart.h"

typedef enum { ON_PLANE, ON_SPHERE, ON_CHART } ground_kind;

/* For one axis of the flow's coordinates, with J their Jacobian and w the rates. */
typedef struct {
    vec area;        /* det J, which is negative on a left-handed grid */
    vec flux;        /* through a line across the axis: det J times the axis's w */
    vec circulation; /* along such a line: the other axis's row of J'J w */
} line_terms;

INLINE line_terms terms_at(ground_kind ground, size_t axis, const point_batch *at, size_t i,
                           double (*jacobians)[2][2])
{
    const vec rates[] = {vec_load(at->x_rate + i), vec_load(at->y_rate + i)};
    if (ground == ON_PLANE)
        return (line_terms){vec_all(1), rates[axis], rates[!axis]};
    if (ground == ON_SPHERE) {
        vec width = vec_cos_pi_small(vec_load(at->y + i) * (1.0 / 180));
        return (line_terms){width, width * rates[axis], axis ? width * width * rates[0] : rates[1]};
    }
    vec j[2][2] = {0};
    for (size_t entry = 0; entry < 4; entry++)
        for (size_t lane = 0; lane < LANES; lane++)
            j[entry / 2][entry % 2][lane] = jacobians[i + lane][entry / 2][entry % 2];
    vec area = j[0][0] * j[1][1] - j[0][1] * j[1][0];
    vec east = j[0][0] * rates[0] + j[0][1] * rates[1],
        north = j[1][0] * rates[0] + j[1][1] * rates[1];
    return (line_terms){area, area * rates[axis], east * j[0][!axis] + north * j[1][!axis]};
}

/* Adds one side of the little square round each point: Stokes's and Gauss's theorems. */
INLINE void add_side(ground_kind ground, size_t axis, double outward, const point_batch at,
                     double (*jacobians)[2][2], flow_gradient *sums, double *areas)
{
    const double anticlockwise = axis ? -outward : outward;
    for (size_t i = 0; i < at.count; i += LANES) {
        line_terms side = terms_at(ground, axis, &at, i, jacobians);
        vec_store(areas + i, vec_load(areas + i) + side.area);
        vec_store(sums->divergence + i, vec_load(sums->divergence + i) + side.flux * outward);
        vec_store(sums->vorticity + i,
                  vec_load(sums->vorticity + i) + side.circulation * anticlockwise);
    }
}

ltve_status KERNEL(find_gradient)(const flow *field, void **scratch, const point_batch *points,
                                  double nudge, flow_gradient *found, ltve_error *error)
{
    const size_t count = points->count;
    const box walls = field->walls;
    batch_pairs middle, rates[4];
    _Alignas(64) double moved[4][BATCH_POINTS], areas[BATCH_POINTS];
    double jacobians[BATCH_POINTS][2][2];
    for (size_t i = 0; i < count; i += LANES) {
        /* Beyond a wall, velocity is that of the wall, which would halve the difference. */
        vec_store(middle.x + i,
                  vec_clamp(vec_load(points->x + i), walls.west + nudge, walls.east - nudge));
        vec_store(middle.y + i,
                  vec_clamp(vec_load(points->y + i), walls.south + nudge, walls.north - nudge));
        vec_store(areas + i, vec_all(0));
        vec_store(found->vorticity + i, vec_all(0));
        vec_store(found->divergence + i, vec_all(0));
    }
    point_batch sides[4];
    for (size_t side = 0; side < 4; side++) {
        const double *from = side / 2 ? middle.y : middle.x, shift = side % 2 ? nudge : -nudge;
        for (size_t i = 0; i < count; i += LANES)
            vec_store(moved[side] + i, vec_load(from + i) + shift);
        sides[side] = (point_batch){points->time,
                                    count,
                                    side / 2 ? middle.x : moved[side],
                                    side / 2 ? moved[side] : middle.y,
                                    rates[side].x,
                                    rates[side].y};
        if (!field->side_rates)
            TRY(field->rates(field, scratch, &sides[side], error));
    }
    if (field->side_rates)
        TRY(field->side_rates(field, scratch,
                              &(point_batch){points->time, count, middle.x, middle.y, NULL, NULL},
                              nudge, sides, error));
    UNROLLED for (size_t side = 0; side < 4; side++)
    {
        const size_t axis = side / 2;
        const double outward = side % 2 ? 1 : -1;
        const point_batch at = sides[side];
        if (field->chart) {
            chart_jacobians(field->chart, count, at.x, at.y, jacobians);
            add_side(ON_CHART, axis, outward, at, jacobians, found, areas);
        } else if (field->system.space == SPACE_SPHERE)
            add_side(ON_SPHERE, axis, outward, at, NULL, found, areas);
        else
            add_side(ON_PLANE, axis, outward, at, NULL, found, areas);
    }
    for (size_t i = 0; i < count; i += LANES) {
        vec scale =
            (2 / nudge) / vec_load(areas + i); /* the sum of four, over a side of two nudges */
        vec_store(found->vorticity + i, vec_load(found->vorticity + i) * scale);
        vec_store(found->divergence + i, vec_load(found->divergence + i) * scale);
    }
    return LTVE_OK;
}
