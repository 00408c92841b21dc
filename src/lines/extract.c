#include "lines/extract.h"

#include <stdlib.h>

#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"

ltve_status resolve_length(quantity typed, const char *option, space_kind space, double plain,
                           double *length, ltve_error *error)
{
    if (!typed.given)
        return LTVE_OK;
    if (typed.value < 0)
        return FAIL(error, LTVE_USAGE, "%s must not be negative", option);
    TRY(distance_resolve(typed, space, option, length, error));
    *length = typed.has_unit ? typed.value / metres_per_length(space) : typed.value * plain;
    return LTVE_OK;
}

/* Text that is absent, or is not UTF-8, is left out. */
static json_t *describe(const extraction *job)
{
    netcdf_lock();
    char *credit = attribute_text(job->file.ncid, NC_GLOBAL, CREDIT_ATTRIBUTE);
    char *units = attribute_text(job->file.ncid, job->file.field_id, "units");
    netcdf_unlock();
    json_t *about = json_pack(
        "{s:i,s:o*,s:o*,s:s,s:o*,s:s}", "format_version", FIRST_FORMAT, "history",
        json_string(job->history), CREDIT_ATTRIBUTE, json_string(credit), "field", job->file.name,
        "units", json_string(units), "length_units", length_units(job->file.field.space));
    free(credit);
    free(units);
    return about;
}

ltve_status extraction_read(extraction *job, field_file *file, size_t step, unsigned excluded,
                            ltve_error *error)
{
    netcdf_lock();
    /* Still water in a gap draws false structures, as land does; a gap that was filled does not. */
    if (is_among(attribute_label(file->ncid, NC_GLOBAL, "gaps").text, "fill"))
        excluded &= ~STATUS_MET_GAP;
    ltve_status status = field_file_read(file, step, excluded, &job->writer.time, error);
    netcdf_unlock();
    if (status != LTVE_OK)
        error_prefix(error, "%s", job->input);
    return netcdf_confirm(file->ncid, status, error);
}

static ltve_status write_steps(extraction *job, const tracer *method, ltve_error *error)
{
    size_t steps = job->file.steps;
    for (size_t step = 0; step < steps; step++) {
        TRY(observer_progress(job->watcher, method->activity, (double)step / (double)steps, error));
        TRY(extraction_read(job, &job->file, step, method->spoiling_flags, error));
        job->writer.time_index = step;
        TRY(method->trace(job, method->context, step, error));
    }
    return observer_progress(job->watcher, method->activity, 1, error);
}

static void report(const extraction *job, const tracer *method)
{
    size_t count = job->writer.features;
    if (job->file.left_out > 0)
        observer_note(job->watcher,
                      "Left out %.3g%% of the values, which rest on particles that met land, a gap "
                      "or the edge; --keep-flagged uses them",
                      100 * (double)job->file.left_out / (double)job->file.present);
    observer_note(job->watcher, "Wrote %s: %zu %s of %s%s%s", job->output, count,
                  count == 1 ? method->one : method->many, job->file.name, count ? "" : "; ",
                  count ? "" : method->advice_if_none);
}

static ltve_status open_field(extraction *job, const tracer *method, int ncid, ltve_error *error)
{
    int unused = 0;
    TRY(require_known_format(ncid, job->input, error));
    if (method->field && !job->options->field &&
        nc_inq_varid(ncid, method->field, &unused) != NC_NOERR)
        return FAIL(error, LTVE_BAD_INPUT, "%s has no %s; make it with --fields %s", job->input,
                    method->field, method->field);
    if (field_file_open(ncid, method->field, method->node_bytes, job->watcher, &job->file, error) !=
        LTVE_OK)
        return error_prefix(error, "%s", job->input);
    return LTVE_OK;
}

static ltve_status extract(extraction *job, const tracer *method, int ncid, ltve_error *error)
{
    netcdf_lock();
    ltve_status status = open_field(job, method, ncid, error);
    netcdf_unlock();
    TRY(status);
    job->writer.field = job->file.name;
    job->writer.system = (coordinates){job->file.field.space, job->file.clock.calendar};
    json_t *about = describe(job);
    status = about ? method->begin(job, method->context, about, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = geojson_begin(&job->writer, job->output, about, error);
    json_decref(about);
    TRY(status);
    TRY(write_steps(job, method, error));
    TRY(geojson_commit(&job->writer, error));
    report(job, method);
    return LTVE_OK;
}

ltve_status lines_extract(extraction *job, const tracer *method, ltve_error *error)
{
    int ncid = 0;
    TRY(require_distinct_output(job->output, &job->input, 1, error));
    TRY(netcdf_open(job->input, &ncid, error));
    ltve_status status = extract(job, method, ncid, error);
    geojson_discard(&job->writer);
    field_file_release(&job->file);
    netcdf_close(ncid);
    return status;
}
