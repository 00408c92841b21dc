#include "pipeline/series/spot_check.h"

#include <math.h>

#include "netcdf/access.h"
#include "store/seal.h"

/* Another processor rounds differently, which a few chaotic seeds magnify without bound. */
#define TOLERANCE 1e-4
#define MOST_DIFFERING 0.25

enum { CHECKED_ROWS = 3 };

typedef struct {
    const field_plan *plan;
    int ncid;
    size_t record;
    size_t compared[MOST_FIELDS], differing[MOST_FIELDS]; /* guarded by the netCDF lock */
} comparison;

static ltve_status compare_row(void *context, const field_block *block, ltve_error *error)
{
    comparison *job = context;
    int code = NC_NOERR, varid = 0;
    netcdf_lock();
    for (size_t field = 0; code == NC_NOERR && field < job->plan->count; field++) {
        code = nc_inq_varid(job->ncid, job->plan->fields[field]->name, &varid);
        for (size_t i = 0; code == NC_NOERR && i < block->columns; i++) {
            const size_t place[] = {job->record, block->first_row, block->first_column + i};
            double stored = 0, value = block->values[field][i];
            code = nc_get_var1_double(job->ncid, varid, place, &stored);
            job->compared[field] += value != FIELD_FILL;
            job->differing[field] += !(fabs(stored - value) <= TOLERANCE * fabs(value) + 1e-9);
        }
    }
    netcdf_unlock();
    ltve_status status =
        code == NC_NOERR
            ? LTVE_OK
            : FAIL(error, LTVE_BAD_INPUT, "cannot read the earlier series: %s", nc_strerror(code));
    return netcdf_confirm(job->ncid, status, error);
}

static ltve_status check_window(const series_plan *series, const part_file *file, size_t window,
                                ltve_error *error)
{
    execution how = series->context->how;
    how.watcher = NULL;
    track_source *tracks = NULL;
    window_record used;
    TRY(study_tracks(series->work, schedule_window(&series->times, window).start, &how, &tracks,
                     &used, error));
    comparison job = {.plan = series->layout->plan, .ncid = file->ncid, .record = window};
    ltve_status status = LTVE_OK;
    for (size_t i = 1; status == LTVE_OK && i <= CHECKED_ROWS; i++)
        status = fields_compute(tracks, job.plan,
                                (row_range){i * file->rows.count / (CHECKED_ROWS + 1), 1},
                                (field_sink){compare_row, &job}, &how, error);
    tracks->close(tracks);
    for (size_t i = 0; status == LTVE_OK && i < job.plan->count; i++)
        if ((double)job.differing[i] > MOST_DIFFERING * (double)job.compared[i])
            status = FAIL(error, LTVE_BAD_INPUT,
                          "cannot resume: %s was cut or edited after ltve wrote it (its %s is not "
                          "what its settings give); restore it, or move it away to start afresh",
                          file->path, job.plan->fields[i]->name);
    return status;
}

ltve_status spot_check(const series_plan *series, part_list *output, ltve_error *error)
{
    if (!output->count)
        return LTVE_OK;
    part_file file;
    ltve_status status =
        part_file_open(series, output->parts[0].path, &output->conflict, &file, error);
    if (status == LTVE_OK && !metadata_find(&file.stored, SEAL_ATTRIBUTE)) {
        status = check_window(series, &file, output->parts[0].record, error);
        if (status == LTVE_OK && output->count > 1)
            status = check_window(series, &file, output->parts[output->count - 1].record, error);
    }
    part_file_close(&file);
    return status;
}
