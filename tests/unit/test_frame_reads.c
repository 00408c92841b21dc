/* Which frames and nodes the stages ask of their currents. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <unistd.h>

#include "pipeline/stages.h"

enum { FRAMES = 30, NODES = 10 };

static int reads[FRAMES];
static size_t nodes_read[FRAMES];

static ltve_status count_read(currents *self, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error)
{
    (void)self;
    (void)error;
    reads[frame]++;
    nodes_read[frame] = range.columns * range.rows;
    for (size_t i = 0; i < nodes_read[frame]; i++)
        u[i] = v[i] = 0.01 * (double)(i % 7);
    return LTVE_OK;
}

static ltve_status no_land(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    (void)self;
    (void)range;
    (void)land;
    (void)error;
    return LTVE_OK;
}

static void a_series_reads_each_frame_once_and_no_more_than_it_needs(void **state)
{
    (void)state;
    double nodes[NODES], times[FRAMES];
    for (size_t i = 0; i < NODES; i++)
        nodes[i] = (double)i;
    for (size_t i = 0; i < FRAMES; i++)
        times[i] = (double)i * SECONDS_PER_DAY;
    currents data = {.system = {SPACE_SPHERE, CALENDAR_STANDARD},
                     .x = {NODES, nodes, true},
                     .y = {NODES, nodes, true},
                     .frame_count = FRAMES,
                     .times = times,
                     .u_name = "u",
                     .v_name = "v",
                     .depth = "",
                     .units = "m s-1",
                     .credit = "",
                     .read_frame = count_read,
                     .read_land = no_land};
    /* The windows run from day 5 to 9, and so on until day 15 to 19. */
    settings options = settings_defaults();
    options.domain = (optional_box){true, {2, 5, 2, 4}};
    options.start = (moment){.given = true, .is_date = true, .date = {1970, 1, 6, 0}};
    options.duration = (quantity){true, true, 4 * SECONDS_PER_DAY, 0};
    options.every = (quantity){true, true, SECONDS_PER_DAY, 0};
    options.count = 11;
    char output[] = "/tmp/ltve-series-XXXXXX";
    assert_int_equal(close(mkstemp(output)), 0);
    stage_context context = {.output = output, .command_line = "test"};
    stage_summary summary;
    ltve_error error;
    assert_int_equal(execution_init(&context.how, 2, NULL, &error), LTVE_OK);
    ltve_status status =
        stage_run((velocity_input){&data, NULL}, &options, &context, &summary, &error);
    unlink(output);
    assert_int_equal(status, LTVE_OK);
    for (size_t frame = 0; frame < FRAMES; frame++) {
        bool needed = frame >= 5 - 3 && frame <= 19 + 3;
        assert_int_equal(reads[frame], needed);
        assert_int_equal(nodes_read[frame], needed ? 4 * 3 : 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_series_reads_each_frame_once_and_no_more_than_it_needs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
