/* Times the Frechet and Hausdorff fields of the paper's double gyre, from trajectories in memory
 * and on one thread, against the textbook loops. Prints a line of JSON for each metric and level.
 */
#include <string.h>

#include "../unit/textbook_metrics.h"
#include "diagnose/fields.h"
#include "pipeline/study.h"
#include "timing.h"

enum { REPEATS = 5 };

static track_patch all; /* the whole mesh */
static float *values;

static ltve_status copy_patch(track_source *self, void **scratch, const track_patch *patch,
                              ltve_error *error)
{
    (void)self;
    (void)scratch;
    (void)error;
    for (size_t row = 0; row < patch->rows; row++) {
        memset(patch->status + row * patch->pitch, 0, patch->columns);
        for (size_t line = 0; line < 2 * patch->samples; line++)
            memcpy(patch_x(patch, row, 0) + line * patch->pitch,
                   patch_x(&all, patch->first_row + row, 0) + line * all.pitch +
                       patch->first_column,
                   patch->columns * sizeof(double));
    }
    return LTVE_OK;
}

static ltve_status keep(void *context, const field_block *block, ltve_error *error)
{
    (void)context;
    (void)error;
    for (size_t row = 0; row < block->rows; row++)
        memcpy(values + (block->first_row + row) * all.columns + block->first_column,
               block->values[0] + row * block->columns, block->columns * sizeof(float));
    return LTVE_OK;
}

static track_source integrate_double_gyre(const execution *how)
{
    ltve_error error;
    velocity_input velocity = {0};
    study work;
    track_source *tracks = NULL;
    window_record record;
    void *scratch = NULL;
    require(formula_find("double-gyre", &velocity.formula, &error), &error);
    settings defaults = settings_defaults();
    require(study_open(&work, velocity, &defaults, false, NULL, &error), &error);
    require(study_tracks(&work, 0, how, &tracks, &record, &error), &error);
    size_t columns = tracks->mesh.columns, rows = tracks->mesh.rows;
    all = (track_patch){.columns = columns,
                        .rows = rows,
                        .samples = tracks->samples,
                        .pitch = columns,
                        .status = calloc(columns, rows)};
    all.positions = calloc(rows * patch_row_length(&all), sizeof(double));
    require(tracks->fill(tracks, &scratch, &all, &error), &error);
    track_source stored = *tracks;
    stored.fill = copy_patch;
    tracks->release_scratch(scratch);
    tracks->close(tracks);
    study_release(&work);
    return stored;
}

/* Each pair once, as the kernels do. `largest` gets each seed's greatest distance. */
static double time_textbook(double (*metric)(const curve_pair *), double *largest)
{
    size_t samples = all.samples, seeds = all.columns * all.rows;
    double *curves = calloc(seeds * samples + samples * samples, 2 * sizeof(double));
    for (size_t seed = 0; seed < seeds; seed++)
        for (size_t line = 0; line < 2 * samples; line++) {
            const double *first = patch_x(&all, seed / all.columns, 0) + seed % all.columns;
            curves[2 * seed * samples + line] =
                first[line * all.pitch] - first[line % 2 * all.pitch];
        }
    memset(largest, 0, seeds * sizeof *largest);
    double began = seconds_now();
    for (size_t seed = 0; seed < seeds; seed++) {
        const size_t others[] = {(seed + 1) % all.columns ? seed + 1 : seeds, seed + all.columns};
        for (size_t i = 0; i < 2; i++) {
            if (others[i] >= seeds)
                continue;
            double distance =
                metric(&(curve_pair){curves + 2 * seed * samples, curves + 2 * others[i] * samples,
                                     samples, 2, curves + 2 * seeds * samples});
            largest[seed] = greater(largest[seed], distance);
            largest[others[i]] = greater(largest[others[i]], distance);
        }
    }
    double taken = seconds_now() - began;
    free(curves);
    return taken;
}

static double time_kernel(track_source *source, const char *field, simd_level level)
{
    ltve_error error;
    field_plan plan;
    settings options = settings_defaults();
    options.fields = field;
    require(field_plan_from(&options, &plan, &error), &error);
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double began = seconds_now();
        require(fields_compute(source, &plan, (row_range){0, all.rows}, (field_sink){keep, NULL},
                               &(execution){level, 1, NULL}, &error),
                &error);
        best = lesser(best, seconds_now() - began);
    }
    return best;
}

int main(void)
{
    ltve_error error;
    execution how;
    require(execution_init(&how, 1, NULL, &error), &error);
    track_source source = integrate_double_gyre(&how);
    size_t seeds = all.columns * all.rows;
    double *largest = calloc(seeds, sizeof *largest);
    values = calloc(seeds, sizeof *values);
    for (int hausdorff = 0; hausdorff < 2; hausdorff++) {
        const char *field = hausdorff ? "ltve_hausdorff" : "ltve_frechet";
        double textbook = time_textbook(hausdorff ? textbook_hausdorff : textbook_frechet, largest);
        for (int level = (int)how.level; level >= 0; level--) {
            double kernel = time_kernel(&source, field, (simd_level)level), worst = 0;
            for (size_t i = 0; i < seeds; i++)
                if (largest[i] > 0)
                    worst = greater(worst, fabs(values[i] - log(largest[i] / source.mesh.dx) /
                                                                source.duration));
            printf("{\"field\": \"%s\", \"level\": \"%s\", \"textbook\": %g, \"kernel\": %g, "
                   "\"difference\": %g}\n",
                   field, simd_name((simd_level)level), textbook, kernel, worst);
        }
    }
    free(largest);
    return 0;
}
