/* Commands and settings by name, through the public header alone. */
#include <ltve/ltve.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static char notes[4096];

static void keep_note(void *context, const char *line)
{
    (void)context;
    snprintf(notes + strlen(notes), sizeof notes - strlen(notes), "%s\n", line);
}

/* `pairs` are names and values in turn. */
static ltve_job *job_of(const char *name, const char *input, const char *const *pairs)
{
    ltve_job *job = NULL;
    assert_int_equal(ltve_job_create(name, &job, NULL), LTVE_OK);
    if (input)
        assert_int_equal(ltve_job_add_input(job, input, NULL), LTVE_OK);
    for (; *pairs; pairs += 2)
        assert_int_equal(ltve_job_set(job, pairs[0], pairs[1], NULL), LTVE_OK);
    ltve_job_watch(job, NULL, keep_note, NULL);
    return job;
}

static void assert_notes(ltve_job *job, const char *phrase)
{
    ltve_error error = {0};
    notes[0] = '\0';
    ltve_job_run(job, &error);
    assert_string_equal(error.message, "");
    assert_non_null(strstr(notes, phrase));
}

static void a_store_fields_ridges_and_a_series(void **state)
{
    (void)state;
    char folder[] = "/tmp/ltve-jobs-XXXXXX";
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    ltve_job *jobs[] = {
        job_of("integrate", NULL, WORDS("flow", "double-gyre", "--spacing", "1/32")),
        job_of("fields", "trajectories.nc", WORDS("fields", "ftle,fsle", "fsle_ratio", "3")),
        job_of("ridges", "fields.nc", WORDS("min-length", "0.2")),
        job_of("run", NULL,
               WORDS("flow", "double-gyre", "spacing", "1/4", "every", "1", "count", "2", "resume",
                     "yes", "output", "series.nc"))};
    assert_notes(jobs[0], "2145 seeds (65 x 33)");
    assert_notes(jobs[1], "Wrote fields.nc");
    assert_notes(jobs[2], "of ftle\n");
    assert_notes(jobs[3], "2 windows");
    assert_int_equal(ltve_job_set(jobs[3], "count", "3", NULL), LTVE_OK);
    assert_notes(jobs[3], "Kept 2 of 3");
    const char *const products[] = {"trajectories.nc", "fields.nc", "ridges.geojson", "series.nc"};
    for (size_t i = 0; i < 4; i++) {
        ltve_job_free(jobs[i]);
        assert_int_equal(unlink(products[i]), 0);
    }
    assert_int_equal(chdir("/"), 0);
    assert_int_equal(rmdir(folder), 0);
}

static void info_reports_on_arrays(void **state)
{
    (void)state;
    const double x[] = {0, 1}, times[] = {0}, u[] = {0.3, 0.3, 0.3, 0.3},
                 v[] = {0.4, 0.4, 0.4, 0.4};
    ltve_arrays arrays = {sizeof arrays, LTVE_SPHERE, 2, 2, 1, x, x, times, u, v};
    ltve_velocity *velocity = NULL;
    assert_int_equal(ltve_velocity_from_arrays(&arrays, &velocity, NULL), LTVE_OK);
    ltve_job *job = job_of("info", NULL, WORDS("all_frames", "yes"));
    assert_int_equal(ltve_job_use_velocity(job, velocity, NULL), LTVE_OK);
    assert_int_equal(ltve_job_run(job, NULL), LTVE_OK);
    assert_non_null(strstr(ltve_job_report(job), "top speed  0.5 m/s\n"));

    ltve_error error;
    assert_int_equal(ltve_job_set(job, "depth", "15", NULL), LTVE_OK);
    assert_int_equal(ltve_job_run(job, &error), LTVE_USAGE);
    assert_non_null(strstr(error.message, "--depth is for input files"));
    assert_int_equal(ltve_job_set(job, "depth", NULL, NULL), LTVE_OK);
    assert_int_equal(ltve_job_run(job, NULL), LTVE_OK);
    ltve_job_free(job);
    ltve_velocity_free(velocity);
}

static void every_setting_takes_its_default(void **state)
{
    (void)state;
    size_t defaults = 0;
    const char *name = NULL;
    for (size_t i = 0; (name = ltve_command_name(i)); i++) {
        ltve_job *job = job_of(name, NULL, WORDS("quiet", "no"));
        ltve_setting about;
        LTVE_INIT(&about);
        for (size_t j = 0; ltve_command_setting(name, j, &about); j++) {
            assert_non_null(about.kind);
            assert_non_null(about.help);
            assert_int_equal(ltve_job_set(job, about.name, about.default_value, NULL), LTVE_OK);
            defaults += about.default_value != NULL;
        }
        assert_non_null(ltve_command_description(name));
        ltve_job_free(job);
    }
    assert_true(defaults > 20);
}

static void mistakes_are_named(void **state)
{
    (void)state;
    ltve_error error;
    ltve_job *job = (ltve_job *)&error;
    assert_int_equal(ltve_job_create("fetsh", &job, &error), LTVE_USAGE);
    assert_null(job);
    assert_non_null(strstr(error.message, "did you mean 'fetch'?"));
    job = job_of("fetch", NULL, WORDS("url", "ftp://127.0.0.1/a.nc", "dry_run", "yes"));
    assert_int_equal(ltve_job_set(job, "spacing", "1", &error), LTVE_USAGE);
    assert_non_null(strstr(error.message, "unknown option 'spacing'"));
    assert_int_equal(ltve_job_set(job, "jobs", "many", &error), LTVE_USAGE);
    assert_non_null(strstr(error.message, "--jobs: 'many'"));
    assert_int_not_equal(ltve_job_run(job, &error), LTVE_OK);
    assert_non_null(strstr(error.message, "http"));
    ltve_job_free(job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_store_fields_ridges_and_a_series),
        cmocka_unit_test(info_reports_on_arrays),
        cmocka_unit_test(every_setting_takes_its_default),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
