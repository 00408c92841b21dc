/* Velocity that is loaded only where it is asked for equals that of the whole domain. */
#include <stdatomic.h>
#include <string.h>

#include "flow/spline/gridded.h"
#include "levels.h"

enum { COLUMNS = 1000, ROWS = 200, FRAMES = 3, VISITS = 12 };

static atomic_size_t nodes_read;

/* The second frame has values only far from where the first reads are. */
static ltve_status read_noise(currents *self, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error)
{
    (void)self;
    (void)error;
    nodes_read += range.columns * range.rows;
    for (size_t row = range.first_row; row < range.first_row + range.rows; row++)
        for (size_t i = 0; i < range.columns; i++) {
            size_t column = (range.first_column + i) % COLUMNS;
            bool missing = (column / 5 + row / 3) % 9 == 0 || (frame == 1 && column / 100 != 5);
            *u++ = missing ? NAN : (double)((column * 31 + row * row + frame) % 17) / 17;
            *v++ = missing ? NAN : (double)((column * column + row * 7 + frame) % 13) / 13;
        }
    return LTVE_OK;
}

static ltve_status read_stripes(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    (void)self;
    (void)error;
    for (size_t i = 0; i < range.columns * range.rows; i++)
        land[i] = (range.first_column + i % range.columns) % COLUMNS % 11 == 5;
    return LTVE_OK;
}

typedef struct {
    frame_cache cache;
    flow *field;
    void *scratch;
    batch_pairs rates;
    uint8_t on_land[BATCH_POINTS];
} opened_flow;

static void open_flow(opened_flow *opened, currents *data, const grid_domain *domain, bool single,
                      const node_range *home)
{
    ltve_error error;
    gridded_flow *gridded = NULL;
    assert_int_equal(frame_cache_init(&opened->cache, data, domain, false, &error), LTVE_OK);
    opened->cache.single_precision = single;
    opened->cache.home = home ? *home : opened->cache.home;
    assert_int_equal(gridded_flow_open(&opened->cache, (time_window){.duration = 2},
                                       &(execution){best_level(), 2, NULL}, &gridded, &error),
                     LTVE_OK);
    opened->field = &gridded->base;
}

static void visit(opened_flow *opened, const batch_pairs *at)
{
    ltve_error error;
    const flow *field = opened->field;
    const point_batch points = {0.7, BATCH_POINTS, at->x, at->y, opened->rates.x, opened->rates.y};
    memset(opened->on_land, 0, sizeof opened->on_land);
    assert_int_equal(field->rates(field, &opened->scratch, &points, &error), LTVE_OK);
    assert_int_equal(field->mark_land(field, &opened->scratch, &points, opened->on_land, &error),
                     LTVE_OK);
}

static void compare(bool periodic, bool single)
{
    static double x[COLUMNS], y[ROWS], times[FRAMES] = {0, 1, 2};
    for (size_t i = 0; i < COLUMNS; i++) {
        x[i] = (periodic ? 0.36 : 0.3) * (double)i;
        y[i % ROWS] = 0.3 * (double)(i % ROWS);
    }
    currents data = {.system = {SPACE_SPHERE, CALENDAR_STANDARD},
                     .x = {COLUMNS, x, true},
                     .y = {ROWS, y, true},
                     .periodic = periodic,
                     .frame_count = FRAMES,
                     .times = times,
                     .read_frame = read_noise,
                     .read_land = read_stripes};
    ltve_error error;
    grid_domain domain;
    assert_int_equal(domain_select(&data, (optional_box){0}, &domain, &error), LTVE_OK);
    opened_flow flows[2] = {0};
    open_flow(&flows[0], &data, &domain, single, NULL);
    const node_range home = nodes_near(&domain, SPACE_SPHERE, (box){0, 2, 1, 3}, 2);
    nodes_read = 0;
    open_flow(&flows[1], &data, &domain, single, &home);
    /* One frame is read whole, to learn that it is not empty. */
    assert_in_range(nodes_read, COLUMNS * ROWS, COLUMNS * ROWS * 3 / 2);

    gsl_rng *random = seeded(16);
    for (size_t round = 0; round < VISITS; round++) {
        double east = round ? between(random, -200, 400) : 0, north = between(random, 0, 60);
        batch_pairs at;
        for (size_t i = 0; i < BATCH_POINTS; i++) {
            at.x[i] = east + between(random, -15, 15);
            at.y[i] = north + between(random, -15, 15);
        }
        visit(&flows[0], &at);
        visit(&flows[1], &at);
        assert_memory_equal(&flows[0].rates, &flows[1].rates, sizeof(batch_pairs));
        assert_memory_equal(flows[0].on_land, flows[1].on_land, BATCH_POINTS);
        assert_non_null(memchr(flows[1].on_land, 0, BATCH_POINTS));
    }
    gsl_rng_free(random);
    for (size_t i = 0; i < 2; i++) {
        flow_release_scratch(flows[i].field, flows[i].scratch);
        flows[i].field->close(flows[i].field);
        frame_cache_release(&flows[i].cache);
    }
    domain_release(&domain);
}

static void round_the_globe_in_floats(void **state)
{
    (void)state;
    compare(true, true);
}

static void in_a_region_in_doubles(void **state)
{
    (void)state;
    compare(false, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(round_the_globe_in_floats),
                                       cmocka_unit_test(in_a_region_in_doubles)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
