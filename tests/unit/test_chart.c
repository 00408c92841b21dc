/* Charts of seeded random grids: turned, flipped, staggered, sheared, and folded at either pivot.
 */
#include <complex.h>
#include <stdlib.h>
#include <string.h>

#include "grid/chart/charted.h"
#include "levels.h"

enum { COLUMNS = 48, ROWS = 20, MOST_NODES = (COLUMNS + 2) * (ROWS + 2), TRIALS = 60 };

/* A grid on the stereographic plane of the north pole, where the equator is the unit circle. */
typedef struct {
    currents data;
    model_grid grid;
    bool tripolar;
    double complex centre, heading;
    double pivot[2], sense[2], shear;
    double lon[MOST_NODES], lat[MOST_NODES];
} test_grid;

static double complex on_plane(const test_grid *test, double i, double j)
{
    double along = test->sense[0] * (i - test->pivot[0]),
           up = test->sense[1] * (j - test->pivot[1]);
    if (test->tripolar)
        return 0.1 * test->heading * ccos(2 * PI / COLUMNS * (along + I * up));
    return test->centre +
           0.05 * test->heading * (cexp(0.02 * (along + (I + test->shear) * up)) - 1);
}

/* Metres, as east + i north, for a small step on the plane. */
static double complex in_metres(double complex at, double complex step)
{
    return -I * step * conj(at) / cabs(at) * 2 * EARTH_RADIUS / (1 + cabs(at) * cabs(at));
}

static double complex flow_at(double complex at)
{
    return in_metres(at, 4e-8 * (1 + I * sin(9 * creal(at)) + 2 * cimag(at)));
}

static double complex from_world(double lon, double lat)
{
    return tan((90 - lat) * RADIANS_PER_DEGREE / 2) * cexp(I * lon * RADIANS_PER_DEGREE);
}

static double complex direction_of(const test_grid *test, size_t component, double i, double j)
{
    const double h = 1e-5;
    double complex at = on_plane(test, i, j);
    double complex along = in_metres(at, on_plane(test, i + h, j) - at),
                   up = in_metres(at, on_plane(test, i, j + h) - at);
    double complex left = cimag(conj(along) * up) > 0 ? I : -I;
    if (test->grid.axes == COMPONENTS_EAST_NORTH)
        return component ? I : 1;
    if (component)
        return left * along / cabs(along);
    return test->grid.axes == COMPONENTS_TURNED ? along / cabs(along) : -left * up / cabs(up);
}

static ltve_status read_component(currents *self, size_t frame, size_t component, node_range range,
                                  double *values, ltve_error *error)
{
    (void)frame;
    (void)error;
    const test_grid *test = (const test_grid *)self;
    const component_points points = test->grid.points[component];
    assert_true(range.first_column + range.columns <= points.columns);
    assert_true(range.first_row + range.rows <= points.rows);
    for (size_t row = 0; row < range.rows; row++)
        for (size_t column = 0; column < range.columns; column++) {
            double i = (double)(range.first_column + column) + points.x,
                   j = (double)(range.first_row + row) + points.y;
            *values++ =
                creal(flow_at(on_plane(test, i, j)) * conj(direction_of(test, component, i, j)));
        }
    return LTVE_OK;
}

static ltve_status no_land(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    (void)self;
    (void)error;
    memset(land, 0, range.columns * range.rows);
    return LTVE_OK;
}

static double one_of(gsl_rng *random, unsigned long count)
{
    return (double)gsl_rng_uniform_int(random, count);
}

static void make_grid(test_grid *test, gsl_rng *random, bool tripolar)
{
    *test = (test_grid){.tripolar = tripolar};
    model_grid *grid = &test->grid;
    *grid = (model_grid){COLUMNS, ROWS, test->lon, test->lat, .read_component = read_component};
    test->heading = cexp(I * between(random, 0, 2 * PI));
    test->centre = between(random, 0.05, 2) * cexp(I * between(random, 0, 2 * PI));
    test->shear = between(random, -0.3, 0.3);
    for (size_t axis = 0; axis < 2; axis++) {
        test->sense[axis] = 2 * one_of(random, 2) - 1;
        test->pivot[axis] = axis ? ROWS / 2 : COLUMNS / 2;
    }
    double side = one_of(random, 2) - 0.5, stagger = one_of(random, 3);
    grid->axes = (component_axes)one_of(random, 3);
    if (tripolar) {
        grid->columns += (size_t)one_of(random, 3);
        double depth = (1 + one_of(random, 4)) / 2;
        test->pivot[0] += one_of(random, 2) / 2;
        test->pivot[1] = test->sense[1] > 0 ? ROWS - 0.5 - depth : depth - 0.5;
        stagger = grid->axes == COMPONENTS_EAST_NORTH ? 0 : stagger;
    }
    for (size_t c = 0; c < 2; c++) {
        component_points *points = &grid->points[c];
        *points = (component_points){stagger == 2 || (stagger == 1 && !c) ? side : 0,
                                     stagger == 2 || (stagger == 1 && c) ? side : 0, grid->columns,
                                     grid->rows};
        if (!tripolar && one_of(random, 2) > 0) { /* as ROMS, or as MITgcm's tiles */
            points->columns = (size_t)(COLUMNS - 2 * points->x);
            points->rows = (size_t)(ROWS - 2 * points->y);
        }
    }
    for (size_t j = 0, node = 0; j < grid->rows; j++)
        for (size_t i = 0; i < grid->columns; i++, node++) {
            double complex at = on_plane(test, (double)i, (double)j);
            test->lon[node] = carg(at) / RADIANS_PER_DEGREE;
            test->lat[node] = 90 - 2 * atan(cabs(at)) / RADIANS_PER_DEGREE;
        }
    test->data = (currents){.system.space = SPACE_SPHERE, .model = grid, .read_land = no_land};
}

/* The chart is singular at a tripolar grid's own poles, which models put on land. */
static bool is_regular(const test_grid *test, double complex at)
{
    return !test->tripolar || cabs(at * at - 0.01 * test->heading * test->heading) > 0.006;
}

static void check_rates(const test_grid *test, currents *plane, gsl_rng *random)
{
    const size_t columns = plane->x.count, count = columns * plane->y.count;
    double *u = calloc(4 * count, sizeof *u), *v = u + count, *part = v + count;
    ltve_error error;
    assert_int_equal(
        plane->read_frame(plane, 0, (node_range){0, columns, 0, plane->y.count}, u, v, &error), 0);
    for (size_t node = 0; node < count; node += 7) {
        double x = plane->x.nodes[node % columns], y = plane->y.nodes[node / columns];
        double lon, lat, j[2][2];
        chart_to_world(plane->chart, 1, &x, &y, &lon, &lat);
        chart_jacobians(plane->chart, 1, &x, &y, &j);
        double complex found =
            (j[0][0] + I * j[1][0]) * u[node] + (j[0][1] + I * j[1][1]) * v[node];
        if (is_regular(test, from_world(lon, lat)) && lat < 89.99)
            assert_near(cabs(found - flow_at(from_world(lon, lat))), 0,
                        test->tripolar ? 2e-2 : 5e-4);
    }
    node_range range = {(size_t)one_of(random, plane->periodic ? columns : columns - 9), 9,
                        (size_t)one_of(random, plane->y.count - 5), 5};
    assert_int_equal(plane->read_frame(plane, 0, range, part, part + 45, &error), LTVE_OK);
    for (size_t i = 0; i < 45; i++)
        assert_near(part[i],
                    u[(range.first_row + i / 9) * columns + (range.first_column + i % 9) % columns],
                    1e-18);
    free(u);
}

static void check_inverse(const test_grid *test, const chart *map, gsl_rng *random)
{
    for (size_t trial = 0; trial < 200; trial++) {
        double i = between(random, -6, COLUMNS + 5), j = between(random, -6, ROWS + 5);
        double inside = test->tripolar ? test->sense[1] * (j - (test->sense[1] > 0 ? 0 : ROWS - 1))
                                       : fmin(fmin(i, COLUMNS - 1 - i), fmin(j, ROWS - 1 - j));
        double complex at = on_plane(test, i, j);
        double lon = carg(at) / RADIANS_PER_DEGREE + 360 * one_of(random, 2),
               lat = 90 - 2 * atan(cabs(at)) / RADIANS_PER_DEGREE;
        double x, y, back[] = {lon + 90, 0};
        chart_from_world(map, 1, &lon, &lat, &x, &y);
        if (inside < -0.26)
            assert_true(isnan(x) && isnan(y));
        if (inside < 0.26 || !is_regular(test, at))
            continue;
        chart_follow(map, 1, &x, &y, &back[0], &back[1]);
        assert_near((back[0] - lon) * cos(lat * RADIANS_PER_DEGREE), 0, 1e-9);
        assert_near(back[1], lat, 1e-9);
        if (!test->tripolar)
            assert_near(hypot(x - i, y - j), 0, 1e-4);
    }
}

static void check_grids(bool tripolar)
{
    static test_grid test;
    gsl_rng *random = seeded(15);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        make_grid(&test, random, tripolar);
        currents *plane = NULL;
        ltve_error error;
        setenv("LTVE_SIMD", simd_name((simd_level)(trial % SIMD_LEVELS)), 1);
        assert_int_equal(charted_currents_open(&test.data, (optional_box){0}, &plane, &error), 0);
        const chart_layout *layout = chart_layout_of(plane->chart);
        assert_int_equal(layout->part.periodic, tripolar);
        assert_int_equal(layout->part.fold_side, tripolar ? (int)test.sense[1] : 0);
        check_rates(&test, plane, random);
        check_inverse(&test, plane->chart, random);
        plane->close(plane);
    }
    gsl_rng_free(random);
}

static void curved_grids_give_one_velocity(void **state)
{
    (void)state;
    check_grids(false);
}

static void tripolar_grids_give_one_velocity_on_both_sides_of_the_fold(void **state)
{
    (void)state;
    check_grids(true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curved_grids_give_one_velocity),
        cmocka_unit_test(tripolar_grids_give_one_velocity_on_both_sides_of_the_fold)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
