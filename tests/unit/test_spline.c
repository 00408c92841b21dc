/* The gridded flow's kernels against GSL's own evaluation of the same splines. */
#include <gsl/gsl_spline.h>
#include <gsl/gsl_spline2d.h>
#include <stdlib.h>

#include "api/array_currents.h"
#include "flow/spline/gridded.h"
#include "levels.h"

enum { MOST_FRAMES = 6, GLOBES = 3, BATCHES = 12 };

typedef struct {
    size_t columns, rows, frames;
    bool uneven, periodic;
} grid_case;

typedef struct {
    grid_case shape;
    double *x, *y, times[MOST_FRAMES], *values; /* values: [u, v][frame][row][column] */
    gsl_spline2d *splines[2][MOST_FRAMES];
} test_data;

static double *random_axis(gsl_rng *random, size_t count, double first, double span, bool uneven)
{
    double *nodes = calloc(count, sizeof *nodes);
    for (size_t i = 0; i < count; i++)
        nodes[i] = first + span * ((double)i + (uneven && i ? between(random, -0.2, 0.2) : 0)) /
                               (double)count;
    return nodes;
}

/* GSL has no periodic 2-D spline, but the middle of three copies of the globe is one to rounding.
 */
static gsl_spline2d *gsl_fit(const test_data *data, const double *values)
{
    size_t columns = data->shape.columns, rows = data->shape.rows;
    size_t width = columns * (data->shape.periodic ? GLOBES : 1);
    double *x = calloc(width, sizeof *x), *z = calloc(width * rows, sizeof *z);
    for (size_t i = 0; i < width; i++) {
        size_t globe = i / columns;
        x[i] = data->x[i % columns] + (data->shape.periodic ? 360 * ((double)globe - 1) : 0);
        for (size_t row = 0; row < rows; row++)
            z[row * width + i] = values[row * columns + i % columns];
    }
    gsl_spline2d *spline = gsl_spline2d_alloc(gsl_interp2d_bicubic, width, rows);
    gsl_spline2d_init(spline, x, data->y, z, width, rows);
    free(x);
    free(z);
    return spline;
}

static test_data random_data(gsl_rng *random, grid_case shape)
{
    size_t nodes = shape.columns * shape.rows;
    test_data data = {.shape = shape, .values = calloc(2 * shape.frames * nodes, sizeof(double))};
    data.x = random_axis(random, shape.columns, 20, shape.periodic ? 360 : 50,
                         shape.uneven && !shape.periodic);
    for (size_t i = 2; shape.uneven && shape.periodic && i + 2 < shape.columns; i++)
        data.x[i] += between(random, -0.2, 0.2) * 360 / (double)shape.columns;
    data.y = random_axis(random, shape.rows, -30, 110, shape.uneven);
    for (size_t i = 0; i < 2 * shape.frames * nodes; i++)
        data.values[i] = between(random, -1, 1);
    for (size_t frame = 0; frame < shape.frames; frame++) {
        data.times[frame] = 86400 * ((double)frame + between(random, -0.2, 0.2));
        for (size_t part = 0; part < 2; part++)
            data.splines[part][frame] =
                gsl_fit(&data, data.values + (part * shape.frames + frame) * nodes);
    }
    return data;
}

static double gsl_value(const test_data *data, size_t part, double time, double x, double y)
{
    const grid_case *shape = &data->shape;
    x = shape->periodic ? x - 360 * floor((x - data->x[0]) / 360)
                        : fmin(fmax(x, data->x[0]), data->x[shape->columns - 1]);
    y = fmin(fmax(y, data->y[0]), data->y[shape->rows - 1]);
    double at_frames[MOST_FRAMES];
    for (size_t frame = 0; frame < shape->frames; frame++)
        at_frames[frame] = gsl_spline2d_eval(data->splines[part][frame], x, y, NULL, NULL);
    gsl_spline *in_time =
        gsl_spline_alloc(shape->frames > 2 ? gsl_interp_cspline : gsl_interp_linear, shape->frames);
    gsl_spline_init(in_time, data->times, at_frames, shape->frames);
    double value = gsl_spline_eval(in_time, time, NULL);
    gsl_spline_free(in_time);
    /* In degrees per second, times the metres in a degree. */
    return part ? value : value / cos(y * RADIANS_PER_DEGREE);
}

typedef struct {
    double x[BATCH_POINTS], y[BATCH_POINTS], u[BATCH_POINTS], v[BATCH_POINTS];
} cluster;

static void find_rates(const flow *field, void **scratch, double time, size_t first, size_t count,
                       cluster *points)
{
    ltve_error error;
    const point_batch batch = {
        time, count, points->x + first, points->y + first, points->u + first, points->v + first};
    assert_int_equal(field->rates(field, scratch, &batch, &error), LTVE_OK);
}

/* A full batch, and points within a few cells, take paths of their own. */
static void check_company(const flow *field, void **scratch, double time, size_t count,
                          const cluster *together)
{
    cluster apart = *together;
    for (size_t first = 0; first < count; first += WIDEST_LANES)
        find_rates(field, scratch, time, first, WIDEST_LANES, &apart);
    for (size_t i = 0; i < count; i++)
        assert_true(apart.u[i] == together->u[i] && apart.v[i] == together->v[i]);
}

/* Small clusters at one time make a slice grow every way, and over the seam; some lie outside. */
static void check_batches(const test_data *data, const flow *field, double rounding,
                          gsl_rng *random)
{
    void *scratch = NULL;
    for (size_t round = 0; round < 4; round++) {
        double time = between(random, data->times[0], data->times[data->shape.frames - 1]);
        for (size_t batch = 0; batch < BATCHES; batch++) {
            cluster at;
            double middle_x = data->shape.periodic
                                  ? 20 + between(random, -1, 1) * (round ? 30 : 700)
                                  : between(random, 18, 72);
            double middle_y = between(random, -32, 82), cells = between(random, 0, 2.5);
            bool full = batch % 2;
            double across = full ? cells * (data->x[1] - data->x[0]) : 4,
                   down = full ? cells * (data->y[1] - data->y[0]) : 4;
            size_t count =
                full
                    ? BATCH_POINTS
                    : WIDEST_LANES * (1 + gsl_rng_uniform_int(random, BATCH_POINTS / WIDEST_LANES));
            for (size_t i = 0; i < count; i++) {
                at.x[i] = middle_x + between(random, -across, across);
                at.y[i] = middle_y + between(random, -down, down);
            }
            at.x[0] = round == 3 ? data->x[data->shape.columns - 1] : at.x[0];
            find_rates(field, &scratch, time, 0, count, &at);
            for (size_t i = 0; i < count; i++) {
                assert_near(at.u[i] * METRES_PER_DEGREE, gsl_value(data, 0, time, at.x[i], at.y[i]),
                            10 * rounding);
                assert_near(at.v[i] * METRES_PER_DEGREE, gsl_value(data, 1, time, at.x[i], at.y[i]),
                            rounding);
            }
            check_company(field, &scratch, time, count, &at);
        }
    }
    flow_release_scratch(field, scratch);
}

static void check_level(const test_data *data, simd_level level, bool single, gsl_rng *random)
{
    const grid_case *shape = &data->shape;
    const ltve_arrays arrays = {0,
                                LTVE_SPHERE,
                                shape->columns,
                                shape->rows,
                                shape->frames,
                                data->x,
                                data->y,
                                data->times,
                                data->values,
                                data->values + shape->frames * shape->rows * shape->columns};
    ltve_error error;
    currents *grid = NULL;
    grid_domain domain;
    frame_cache cache;
    gridded_flow *field = NULL;
    assert_int_equal(
        array_currents_open(&arrays, (coordinates){SPACE_SPHERE, CALENDAR_STANDARD}, &grid, &error),
        LTVE_OK);
    assert_true(grid->periodic == shape->periodic && grid->x.even != shape->uneven);
    assert_int_equal(domain_select(grid, (optional_box){0}, &domain, &error), LTVE_OK);
    assert_int_equal(frame_cache_init(&cache, grid, &domain, false, &error), LTVE_OK);
    cache.single_precision = single;
    time_window window = {.start = data->times[0],
                          .duration = data->times[shape->frames - 1] - data->times[0],
                          .allow_gaps = true};
    assert_int_equal(
        gridded_flow_open(&cache, window, &(execution){level, 1, NULL}, &field, &error), LTVE_OK);
    check_batches(data, &field->base, single ? 1e-6 : 1e-12, random);
    field->base.close(&field->base);
    frame_cache_release(&cache);
    domain_release(&domain);
    grid->close(grid);
}

static void matches_gsl(void **state)
{
    gsl_rng *random = seeded(7);
    test_data data = random_data(random, *(const grid_case *)*state);
    for (simd_level level = SIMD_SCALAR; level <= best_level(); level++)
        for (int single = 0; single < 2; single++)
            check_level(&data, level, single, random);
    for (size_t frame = 0; frame < data.shape.frames; frame++)
        for (size_t part = 0; part < 2; part++)
            gsl_spline2d_free(data.splines[part][frame]);
    free(data.x);
    free(data.y);
    free(data.values);
    gsl_rng_free(random);
}

#define CASE(name, ...)                                                                            \
    {                                                                                              \
        name, matches_gsl, NULL, NULL, &(grid_case)                                                \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE("the smallest grid that GSL takes, linear in time", 4, 4, 2, false, false),
        CASE("axes longer than an impulse reaches", 200, 125, 3, false, false),
        CASE("uneven axes", 250, 37, 6, true, false),
        CASE("periodic", 144, 40, 5, false, true),
        CASE("periodic, and shorter than an impulse reaches", 36, 11, 4, false, true),
        CASE("periodic and uneven", 240, 9, 3, true, true),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
