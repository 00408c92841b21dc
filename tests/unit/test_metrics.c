/* Whole LTVE fields of seeded random curves, against the textbook metrics pair by pair. */
#include <stdlib.h>
#include <string.h>

#include "diagnose/fields.h"
#include "levels.h"
#include "textbook_metrics.h"

enum { COLUMNS = 19, ROWS = 6, SEEDS = COLUMNS * ROWS, MOST_SAMPLES = 70, METRICS = 3 };

typedef struct {
    track_source base;
    double positions[SEEDS][MOST_SAMPLES][2];
    bool land[SEEDS];
    float values[METRICS][SEEDS];
} curve_set;

static ltve_status fill(track_source *self, void **scratch, const track_patch *patch,
                        ltve_error *error)
{
    (void)scratch;
    (void)error;
    const curve_set *curves = (const curve_set *)self;
    for (size_t row = 0; row < patch->rows; row++)
        for (size_t i = 0; i < patch->columns; i++) {
            size_t seed = (patch->first_row + row) * COLUMNS + patch->first_column + i;
            patch->status[row * patch->pitch + i] = curves->land[seed] ? STATUS_LAND : 0;
            for (size_t sample = 0; sample < patch->samples; sample++) {
                patch_x(patch, row, sample)[i] =
                    curves->land[seed] ? NAN : curves->positions[seed][sample][0];
                patch_y(patch, row, sample)[i] = curves->positions[seed][sample][1];
            }
        }
    return LTVE_OK;
}

static ltve_status keep(void *context, const field_block *block, ltve_error *error)
{
    (void)error;
    curve_set *curves = context;
    for (size_t field = 0; field < METRICS; field++)
        for (size_t row = 0; row < block->rows; row++)
            memcpy(&curves->values[field][(block->first_row + row) * COLUMNS + block->first_column],
                   block->values[field] + row * block->columns, block->columns * sizeof(float));
    return LTVE_OK;
}

/* Each kind defeats a different shortcut: wandering apart, jumping about, looping at different
 * speeds on nearly one path, and standing still, which gives ties and zeros. */
static void draw_curve(gsl_rng *random, unsigned long kind, size_t samples, double curve[][2])
{
    double speed = between(random, 0.25, 0.35), radius = between(random, 2, 2.1);
    size_t stop =
        kind == 3 ? gsl_rng_uniform_int(random, 2) * gsl_rng_uniform_int(random, samples) : samples;
    for (size_t i = 1; i < samples; i++)
        for (size_t axis = 0; axis < 2; axis++) {
            double angle = speed * (double)i, loop = radius * (axis ? sin(angle) : cos(angle) - 1);
            curve[i][axis] = i > stop    ? curve[i - 1][axis]
                             : kind == 0 ? curve[i - 1][axis] + between(random, -0.3, 0.4)
                             : kind == 1 ? curve[0][axis] + between(random, -3, 3)
                                         : curve[0][axis] + loop;
        }
}

static void to_space(const curve_set *curves, const double position[2], double point[3])
{
    double lon = position[0] * RADIANS_PER_DEGREE, lat = position[1] * RADIANS_PER_DEGREE;
    bool sphere = curves->base.system.space == SPACE_SPHERE;
    point[0] = sphere ? cos(lat) * cos(lon) : position[0];
    point[1] = sphere ? cos(lat) * sin(lon) : position[1];
    point[2] = sphere ? sin(lat) : 0;
}

static double pair_ratio(const curve_set *curves, size_t metric, const size_t seeds[2])
{
    static double (*const metrics[])(const curve_pair *) = {textbook_l2, textbook_frechet,
                                                            textbook_hausdorff};
    static double shifts[2][MOST_SAMPLES][3], starts[2][3], table[MOST_SAMPLES * MOST_SAMPLES];
    for (size_t side = 0; side < 2; side++) {
        to_space(curves, curves->positions[seeds[side]][0], starts[side]);
        for (size_t i = 0; i < curves->base.samples; i++) {
            to_space(curves, curves->positions[seeds[side]][i], shifts[side][i]);
            for (size_t axis = 0; axis < 3; axis++)
                shifts[side][i][axis] -= starts[side][axis];
        }
    }
    return metrics[metric](
               &(curve_pair){shifts[0][0], shifts[1][0], curves->base.samples, 3, table}) /
           textbook_l2(&(curve_pair){starts[0], starts[1], 1, 3, NULL});
}

static double textbook_ltve(const curve_set *curves, size_t metric, size_t order, int column,
                            int row)
{
    static const int widest_square[] = {0, 1, 2, 5};
    double largest = 0;
    for (int j = row - 2; j <= row + 2; j++)
        for (int i = column - 2; i <= column + 2; i++) {
            int square = (i - column) * (i - column) + (j - row) * (j - row);
            if (i < 0 || i >= COLUMNS || j < 0 || j >= ROWS || !square || square == 4 ||
                square > widest_square[order])
                continue;
            const size_t seeds[] = {(size_t)(row * COLUMNS + column), (size_t)(j * COLUMNS + i)};
            if (!curves->land[seeds[0]] && !curves->land[seeds[1]])
                largest = greater(largest, pair_ratio(curves, metric, seeds));
        }
    return largest > 0 ? log(largest) : FIELD_FILL;
}

static void check_fields(curve_set *curves, size_t order)
{
    static double expected[METRICS][SEEDS];
    for (size_t metric = 0; metric < METRICS; metric++)
        for (int seed = 0; seed < SEEDS; seed++)
            expected[metric][seed] =
                textbook_ltve(curves, metric, order, seed % COLUMNS, seed / COLUMNS);
    ltve_error error;
    field_plan plan;
    settings options = settings_defaults();
    options.fields = "ltve_l2,ltve_frechet,ltve_hausdorff";
    options.order = order;
    assert_int_equal(field_plan_from(&options, &plan, &error), LTVE_OK);
    for (simd_level level = SIMD_SCALAR; level <= best_level(); level++) {
        memset(curves->values, 0, sizeof curves->values);
        assert_int_equal(fields_compute(&curves->base, &plan, (row_range){0, ROWS},
                                        (field_sink){keep, curves}, &(execution){level, 1, NULL},
                                        &error),
                         LTVE_OK);
        for (size_t metric = 0; metric < METRICS; metric++)
            for (size_t seed = 0; seed < SEEDS; seed++)
                assert_near(curves->values[metric][seed], expected[metric][seed], 3e-7);
    }
}

static void matches_the_textbook(void **state)
{
    static const size_t sample_counts[] = {2, 3, 5, 16, 33, MOST_SAMPLES};
    static curve_set curves;
    gsl_rng *random = seeded(11);
    for (size_t trial = 0; trial < 5 * COUNT_OF(sample_counts); trial++) {
        curves.base = (track_source){.system = {*(const space_kind *)*state, CALENDAR_NONE},
                                     .mesh = {175, 40, 0.5, 0.5, COLUMNS, ROWS, false},
                                     .samples = sample_counts[trial / 5],
                                     .duration = -1,
                                     .fill = fill};
        for (size_t seed = 0; seed < SEEDS; seed++) {
            size_t row = seed / COLUMNS;
            curves.land[seed] = gsl_rng_uniform(random) < 0.15;
            curves.positions[seed][0][0] = 175 + 0.5 * (double)(seed % COLUMNS);
            curves.positions[seed][0][1] = 40 + 0.5 * (double)row;
            draw_curve(random, trial % 5 < 4 ? trial % 5 : gsl_rng_uniform_int(random, 4),
                       curves.base.samples, curves.positions[seed]);
        }
        check_fields(&curves, curves.base.samples > 16 ? 1 : 1 + trial % 3);
    }
    gsl_rng_free(random);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        {"on the plane", matches_the_textbook, NULL, NULL, &(space_kind){SPACE_UNITLESS}},
        {"on the sphere", matches_the_textbook, NULL, NULL, &(space_kind){SPACE_SPHERE}},
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
