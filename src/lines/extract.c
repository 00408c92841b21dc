#include "lines/extract.h"

#include <stdlib.h>

#include "lines/geojson.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"
#include "store/field_reader.h"

#define DEFAULT_SMOOTH_CELLS 1.0
#define DEFAULT_LENGTH_CELLS 20.0
#define MOST_SMOOTH_CELLS 100.0

typedef struct {
    const char *input;
    const settings *options;
    const observer *watcher;
    field_file file;
    ridge_settings settings;
    geojson_writer writer;
} extraction;

static ltve_status check_options(const settings *options, ltve_error *error)
{
    if (options->threshold.given && options->percentile.given)
        return FAIL(error, LTVE_USAGE, "give --threshold or --percentile, not both");
    if (options->percentile.value < 0 || options->percentile.value > 100)
        return FAIL(error, LTVE_USAGE, "--percentile must be from 0 to 100");
    return LTVE_OK;
}

/* `plain` is the length that a typed 1 stands for. `length` is kept if nothing was typed. */
static ltve_status resolve_length(quantity typed, const char *option, space_kind space,
                                  double plain, double *length, ltve_error *error)
{
    if (!typed.given)
        return LTVE_OK;
    if (typed.value < 0)
        return FAIL(error, LTVE_USAGE, "%s must not be negative", option);
    TRY(distance_resolve(typed, space, option, length, error));
    *length = typed.has_unit ? typed.value / metres_per_length(space) : typed.value * plain;
    return LTVE_OK;
}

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

/* Text that is absent, or is not UTF-8, is left out. */
static json_t *describe(const extraction *job, const char *history)
{
    netcdf_lock();
    char *credit = attribute_text(job->file.ncid, NC_GLOBAL, CREDIT_ATTRIBUTE);
    char *units = attribute_text(job->file.ncid, job->file.field_id, "units");
    netcdf_unlock();
    const ridge_settings *ridges = &job->settings;
    json_t *about = json_pack(
        "{s:i,s:o*,s:o*,s:s,s:o*,s:s,s:f,s:f,s:f,s:b}", "format_version", FIRST_FORMAT, "history",
        json_string(history), CREDIT_ATTRIBUTE, json_string(credit), "field", job->file.name,
        "units", json_string(units), "length_units", length_units(job->file.field.space), "smooth",
        ridges->smoothing, ridges->by_percentile ? "percentile" : "threshold", ridges->threshold,
        "min_length", ridges->min_length, "keep_flagged", job->options->keep_flagged);
    free(credit);
    free(units);
    return about;
}

/* Still water in a gap draws false ridges, as land does; a gap that was filled does not. */
static unsigned flags_to_leave_out(const extraction *job)
{
    if (job->options->keep_flagged)
        return 0;
    bool filled = is_among(attribute_label(job->file.ncid, NC_GLOBAL, "gaps").text, "fill");
    return STATUS_OF_FIELDS & ~(filled ? STATUS_MET_GAP : 0);
}

static ltve_status write_steps(extraction *job, ltve_error *error)
{
    field_file *file = &job->file;
    geojson_writer *writer = &job->writer;
    for (size_t step = 0; step < file->steps; step++) {
        TRY(observer_progress(job->watcher, "Tracing ridges", (double)step / (double)file->steps,
                              error));
        netcdf_lock();
        ltve_status status =
            field_file_read(file, step, flags_to_leave_out(job), &writer->time, error);
        netcdf_unlock();
        if (status != LTVE_OK)
            error_prefix(error, "%s", job->input);
        TRY(netcdf_confirm(file->ncid, status, error));
        writer->time_index = step;
        TRY(ridges_find(&file->field, &job->settings, geojson_add, writer, error));
    }
    return observer_progress(job->watcher, "Tracing ridges", 1, error);
}

static void report(const extraction *job, const char *output)
{
    size_t lines = job->writer.features;
    if (job->file.left_out > 0)
        observer_note(job->watcher,
                      "Left out %.3g%% of the values, which rest on particles that met land, a gap "
                      "or the edge; --keep-flagged uses them",
                      100 * (double)job->file.left_out / (double)job->file.present);
    observer_note(job->watcher, "Wrote %s: %zu line%s of %s%s", output, lines,
                  lines == 1 ? "" : "s", job->file.name,
                  lines ? "" : "; try a lower threshold or --min-length");
}

static ltve_status extract(extraction *job, int ncid, const char *output, const char *history,
                           ltve_error *error)
{
    netcdf_lock();
    ltve_status status = require_known_format(ncid, job->input, error);
    if (status == LTVE_OK && field_file_open(ncid, job->options->field, RIDGES_BYTES_PER_NODE,
                                             job->watcher, &job->file, error) != LTVE_OK)
        status = error_prefix(error, "%s", job->input);
    netcdf_unlock();
    TRY(status);
    TRY(resolve_settings(job->options, &job->file.field, &job->settings, error));
    job->writer.field = job->file.name;
    job->writer.system = (coordinates){job->file.field.space, job->file.clock.calendar};
    json_t *about = describe(job, history);
    status = about ? geojson_begin(&job->writer, output, about, error) : FAIL_MEMORY(error);
    json_decref(about);
    TRY(status);
    TRY(write_steps(job, error));
    TRY(geojson_commit(&job->writer, error));
    report(job, output);
    return LTVE_OK;
}

ltve_status ridges_extract(const char *input, const char *output, const settings *options,
                           const char *history, const observer *watcher, ltve_error *error)
{
    int ncid = 0;
    TRY(check_options(options, error));
    TRY(require_distinct_output(output, &input, 1, error));
    TRY(netcdf_open(input, &ncid, error));
    extraction job = {.input = input, .options = options, .watcher = watcher};
    ltve_status status = extract(&job, ncid, output, history, error);
    geojson_discard(&job.writer);
    field_file_release(&job.file);
    netcdf_close(ncid);
    return status;
}
