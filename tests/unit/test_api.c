/* The public API, through its header alone. */
#include <ltve/ltve.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#define DAY 86400.0
#define STRAIN (0.1 / DAY)

enum { COLUMNS = 21, ROWS = 17, FRAMES = 2 };

/* A saddle on a plane in km, with y falling. */
static struct {
    double x[COLUMNS], y[ROWS], times[FRAMES], u[FRAMES][ROWS][COLUMNS], v[FRAMES][ROWS][COLUMNS];
} saddle = {.times = {0, 10 * DAY}};

static ltve_arrays saddle_arrays(void)
{
    for (int frame = 0; frame < FRAMES; frame++)
        for (int row = 0; row < ROWS; row++)
            for (int column = 0; column < COLUMNS; column++) {
                saddle.x[column] = 10.0 * (column - 10);
                saddle.y[row] = 10.0 * (8 - row);
                saddle.u[frame][row][column] = STRAIN * 1000 * saddle.x[column];
                saddle.v[frame][row][column] = -STRAIN * 1000 * saddle.y[row];
            }
    ltve_arrays arrays = {
        sizeof arrays, LTVE_PLANE_KILOMETRES, COLUMNS,           ROWS, FRAMES, saddle.x, saddle.y,
        saddle.times,  &saddle.u[0][0][0],    &saddle.v[0][0][0]};
    return arrays;
}

static ltve_velocity *velocity_from(ltve_arrays arrays)
{
    ltve_velocity *velocity = NULL;
    assert_int_equal(ltve_velocity_from_arrays(&arrays, &velocity, NULL), LTVE_OK);
    return velocity;
}

static ltve_options saddle_options(void)
{
    static const double region[] = {-20, 20, -10, 10};
    ltve_options options;
    LTVE_INIT(&options);
    options.region = region;
    options.spacing = 0.1;
    options.samples = 11;
    options.duration = 5 * DAY;
    return options;
}

static void assert_refused(ltve_velocity *velocity, const ltve_options *options, ltve_status status,
                           const char *phrase)
{
    ltve_error error;
    ltve_fields *fields = (ltve_fields *)&error;
    assert_int_equal(ltve_compute(velocity, options, &fields, &error), status);
    assert_null(fields);
    assert_int_equal(error.status, status);
    assert_non_null(strstr(error.message, phrase));
}

static void assert_ftle_everywhere(ltve_velocity *velocity, const ltve_options *options,
                                   double expected, double tolerance)
{
    ltve_fields *fields = NULL;
    assert_int_equal(ltve_compute(velocity, options, &fields, NULL), LTVE_OK);
    const float *ftle = ltve_fields_values(fields, "ftle");
    for (size_t i = 0; i < ltve_fields_columns(fields) * ltve_fields_rows(fields); i++)
        assert_true(fabs(ftle[i] - expected) < tolerance);
    ltve_fields_free(fields);
}

static void arrays_give_the_strain_rate_per_day(void **state)
{
    (void)state;
    ltve_velocity *velocity = velocity_from(saddle_arrays());
    ltve_options options = saddle_options();
    assert_ftle_everywhere(velocity, &options, 0.1, 1e-7);
    double start = 0;
    assert_int_equal(ltve_velocity_time(velocity, "1970-01-08", &start, NULL), LTVE_OK);
    assert_true(start == 7 * DAY);
    options.start = &start;
    assert_refused(velocity, &options, LTVE_BAD_INPUT, "1970-01-11");
    options.duration = -5 * DAY;
    assert_ftle_everywhere(velocity, &options, 0.1, 1e-7);
    ltve_velocity_free(velocity);
}

static void fields_in_memory_have_axes_land_and_flags(void **state)
{
    (void)state;
    ltve_arrays arrays = saddle_arrays();
    saddle.u[0][0][10] = saddle.v[1][0][10] = NAN; /* the northern edge */
    ltve_velocity *velocity = velocity_from(arrays);
    ltve_options options;
    LTVE_INIT(&options);
    options.duration = DAY;
    ltve_fields *fields = NULL;
    assert_int_equal(ltve_compute(velocity, &options, &fields, NULL), LTVE_OK);
    assert_int_equal(ltve_fields_columns(fields), COLUMNS);
    assert_int_equal(ltve_fields_rows(fields), ROWS);
    assert_true(ltve_fields_x(fields)[1] == -90 && ltve_fields_y(fields)[ROWS - 1] == 80);
    size_t land = (ROWS - 1) * COLUMNS + 10;
    assert_int_equal(ltve_fields_status(fields)[land], LTVE_ON_LAND);
    assert_true(isnan(ltve_fields_values(fields, "ltve_l2")[land]));
    assert_true(ltve_fields_status(fields)[COLUMNS] & LTVE_LEFT_DOMAIN);
    assert_null(ltve_fields_values(fields, "fsle"));
    ltve_fields_free(fields);
    ltve_velocity_free(velocity);
}

/* One turn about the Earth's axis in 30 days. The context, if any, is what to give or return. */
static int spin(void *context, double time, size_t count, const double *x, const double *y,
                double *u, double *v)
{
    (void)time;
    (void)x;
    const double *fault = context;
    for (size_t i = 0; i < count; i++) {
        u[i] = 2 * M_PI * 6371e3 * cos(y[i] * M_PI / 180) / (30 * DAY);
        v[i] = fault ? *fault : 0;
    }
    return fault && *fault == 1;
}

static void a_function_on_the_sphere_is_in_metres_per_second(void **state)
{
    (void)state;
    ltve_velocity *velocity = NULL;
    assert_int_equal(ltve_velocity_from_function(LTVE_SPHERE, spin, NULL, &velocity, NULL),
                     LTVE_OK);
    ltve_options options;
    LTVE_INIT(&options);
    options.region = (const double[]){0, 2, 69, 70};
    options.spacing = 0.1;
    options.duration = 15 * DAY;
    assert_refused(velocity, &options, LTVE_USAGE, "step");
    options.step = DAY;
    assert_ftle_everywhere(velocity, &options, 0, 1e-4);

    /* After half a turn, east-west neighbours have swapped sides: twice their separation. */
    ltve_fields *fields = NULL;
    options.samples = 2;
    assert_int_equal(ltve_compute(velocity, &options, &fields, NULL), LTVE_OK);
    assert_true(fabs(ltve_fields_values(fields, "ltve_l2")[30] - log(2 / sqrt(2)) / 15) < 1e-7);
    ltve_fields_free(fields);
    ltve_velocity_free(velocity);
}

static void a_failing_function_ends_the_work(void **state)
{
    (void)state;
    double fault = 1;
    ltve_velocity *velocity = NULL;
    assert_int_equal(ltve_velocity_from_function(LTVE_SPHERE, spin, &fault, &velocity, NULL),
                     LTVE_OK);
    ltve_options options = saddle_options();
    options.step = DAY;
    assert_refused(velocity, &options, LTVE_CANCELLED, "velocity function");
    fault = NAN;
    assert_refused(velocity, &options, LTVE_BAD_INPUT, "no finite value");
    ltve_velocity_free(velocity);
}

static int cancel_midway(void *context, const char *task, double fraction)
{
    ++*(int *)context;
    return strcmp(task, "Computing fields") == 0 && fraction > 0.2;
}

static void cancelling_leaves_an_earlier_file_alone(void **state)
{
    (void)state;
    char folder[] = "/tmp/ltve-api-XXXXXX", path[64];
    assert_non_null(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/fields.nc", folder);
    ltve_velocity *velocity = velocity_from(saddle_arrays());
    ltve_options options = saddle_options();
    assert_int_equal(ltve_compute_to_file(velocity, &options, path, NULL), LTVE_OK);

    int calls = 0;
    options.progress = cancel_midway;
    options.progress_context = &calls;
    assert_int_equal(ltve_compute_to_file(velocity, &options, path, NULL), LTVE_CANCELLED);
    assert_true(calls > 1);
    assert_int_equal(unlink(path), 0);
    assert_int_equal(rmdir(folder), 0); /* so no temporary file was left */
    ltve_velocity_free(velocity);
}

static void structs_can_grow(void **state)
{
    (void)state;
    ltve_velocity *velocity = velocity_from(saddle_arrays());
    struct {
        ltve_options today;
        double later;
    } newer = {saddle_options(), 0};
    newer.today.size = sizeof newer;
    assert_ftle_everywhere(velocity, &newer.today, 0.1, 1e-7);
    newer.later = 1;
    assert_refused(velocity, &newer.today, LTVE_USAGE, "does not have");
    newer.today.size = 0;
    assert_refused(velocity, &newer.today, LTVE_USAGE, "LTVE_INIT");
    ltve_velocity_free(velocity);
}

static void bad_arguments_are_errors(void **state)
{
    (void)state;
    ltve_error error;
    ltve_velocity *velocity = NULL;
    const char *path = "no such file.nc";
    assert_int_not_equal(ltve_velocity_from_files(&path, 1, NULL, &velocity, &error), LTVE_OK);
    assert_non_null(strstr(error.message, path));
    assert_int_equal(ltve_velocity_from_files(NULL, 0, NULL, &velocity, NULL), LTVE_USAGE);
    assert_int_equal(ltve_velocity_from_arrays(NULL, &velocity, NULL), LTVE_USAGE);
    assert_null(velocity);

    velocity = velocity_from(saddle_arrays());
    ltve_options options = saddle_options();
    assert_refused(NULL, &options, LTVE_USAGE, "velocity");
    saddle.u[1][3][3] = -9999;
    assert_refused(velocity, &options, LTVE_BAD_INPUT, "mark land with NaN");
    options.step = NAN;
    assert_refused(velocity, &options, LTVE_USAGE, "NaN");
    ltve_velocity_free(velocity);
    assert_string_equal(ltve_status_text(LTVE_CANCELLED), "cancelled");
    assert_string_equal(ltve_version(), LTVE_VERSION);
}

static void nan_anywhere_in_an_axis_is_refused(void **state)
{
    (void)state;
    double *places[] = {&saddle.x[0], &saddle.x[9], &saddle.x[COLUMNS - 1],
                        &saddle.y[0], &saddle.y[5], &saddle.y[ROWS - 1]};
    for (size_t i = 0; i < 2 * sizeof places / sizeof *places; i++) {
        ltve_arrays arrays = saddle_arrays();
        arrays.space = i % 2 ? LTVE_SPHERE : LTVE_PLANE_KILOMETRES;
        *places[i / 2] = NAN;
        ltve_error error;
        ltve_velocity *velocity = NULL;
        assert_int_equal(ltve_velocity_from_arrays(&arrays, &velocity, &error), LTVE_BAD_INPUT);
        assert_non_null(strstr(error.message, "is NaN"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrays_give_the_strain_rate_per_day),
        cmocka_unit_test(fields_in_memory_have_axes_land_and_flags),
        cmocka_unit_test(a_function_on_the_sphere_is_in_metres_per_second),
        cmocka_unit_test(a_failing_function_ends_the_work),
        cmocka_unit_test(cancelling_leaves_an_earlier_file_alone),
        cmocka_unit_test(structs_can_grow),
        cmocka_unit_test(nan_anywhere_in_an_axis_is_refused),
        cmocka_unit_test(bad_arguments_are_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
