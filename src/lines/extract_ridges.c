/* `ltve ridges`: its settings, and a ridge as a feature. */
#include "lines/extract.h"
#include "lines/ridges.h"

#define DEFAULT_SMOOTH_CELLS 1.0
#define DEFAULT_LENGTH_CELLS 20.0
#define MOST_SMOOTH_CELLS 100.0

static ltve_status resolve_settings(const settings *options, const mesh_field *field,
                                    ridge_settings *ridges, ltve_error *error)
{
    double cell = cell_size(field);
    *ridges = (ridge_settings){.smoothing = DEFAULT_SMOOTH_CELLS * cell,
                               .by_percentile = !options->threshold.given,
                               .threshold = options->threshold.given ? options->threshold.value
                                                                     : options->percentile.value,
                               .min_length = DEFAULT_LENGTH_CELLS * cell};
    TRY(resolve_length(options->smooth, "--smooth", field->space, cell, &ridges->smoothing, error));
    if (ridges->smoothing > MOST_SMOOTH_CELLS * cell)
        return FAIL(error, LTVE_USAGE, "--smooth is %.4g cells, but the limit is %.0f",
                    ridges->smoothing / cell, MOST_SMOOTH_CELLS);
    return resolve_length(options->min_length, "--min-length", field->space, 1, &ridges->min_length,
                          error);
}

static ltve_status begin(extraction *job, void *context, json_t *about, ltve_error *error)
{
    ridge_settings *ridges = context;
    TRY(resolve_settings(job->options, &job->file.field, ridges, error));
    json_t *chosen =
        json_pack("{s:f,s:f,s:f,s:b}", "smooth", ridges->smoothing,
                  ridges->by_percentile ? "percentile" : "threshold", ridges->threshold,
                  "min_length", ridges->min_length, "keep_flagged", job->options->keep_flagged);
    return json_object_update_new(about, chosen) == 0 ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status write_ridge(void *context, const ridge_line *line, ltve_error *error)
{
    geojson_writer *writer = context;
    return geojson_add(writer, json_pack("{s:f,s:f}", "length", line->length, "mean", line->mean),
                       geojson_line(line->points, line->count, writer->system.space), error);
}

static ltve_status trace(extraction *job, void *context, size_t step, ltve_error *error)
{
    (void)step;
    return ridges_find(&job->file.field, context, write_ridge, &job->writer, error);
}

ltve_status ridges_extract(extraction *job, ltve_error *error)
{
    const settings *options = job->options;
    if (options->threshold.given && options->percentile.given)
        return FAIL(error, LTVE_USAGE, "give --threshold or --percentile, not both");
    if (options->percentile.value < 0 || options->percentile.value > 100)
        return FAIL(error, LTVE_USAGE, "--percentile must be from 0 to 100");
    ridge_settings ridges;
    const tracer method = {options->field,
                           RIDGES_BYTES_PER_NODE,
                           options->keep_flagged ? 0 : STATUS_OF_FIELDS,
                           "Tracing ridges",
                           "line",
                           "lines",
                           "try a lower threshold or --min-length",
                           begin,
                           trace,
                           &ridges};
    return lines_extract(job, &method, error);
}
