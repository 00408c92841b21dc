#include "pipeline/window_output.h"

#include "stations/meshes.h"

ltve_status plan_layout(coordinates system, seed_mesh mesh, double duration, field_plan *plan,
                        size_t deflate, fields_layout *layout, ltve_error *error)
{
    if (deflate > 9)
        return FAIL(error, LTVE_USAGE, "--deflate must be from 0 to 9");
    field_plan_place(plan, system.space);
    *layout = (fields_layout){system, mesh, {0, mesh.rows}, plan, duration, deflate, false, NULL};
    row_format unused;
    return field_plan_format(plan,
                             &(track_source){.system = system, .mesh = mesh, .duration = duration},
                             &unused, error);
}

typedef struct {
    const field_plan *plan;
    field_sink sink;
    seed_tally *tally;
} counting;

/* The summary is of the flags as they are written, with those that come from neighbours. */
static ltve_status count_block(void *context, const field_block *block, ltve_error *error)
{
    const counting *job = context;
    seed_tally own = {0};
    seed_tally_add(&own, block->status, block->rows * block->columns);
    for (size_t i = 0; i < job->plan->count; i++)
        seed_tally_add_field(&own, job->plan->fields[i]->name, block->values[i], own.seeds);
#pragma omp critical(seed_tally)
    seed_tally_merge(job->tally, &own);
    return job->sink.accept(job->sink.context, block, error);
}

ltve_status compute_layout(track_source *tracks, const fields_layout *layout, field_sink sink,
                           const execution *how, seed_tally *tally, ltve_error *error)
{
    counting job = {layout->plan, sink, tally};
    return (layout->stations ? station_fields_compute : fields_compute)(
        tracks, layout->plan, layout->rows, (field_sink){count_block, &job}, how, error);
}

ltve_status write_window(const char *path, track_source *tracks, const fields_layout *layout,
                         const metadata *attributes, bool durable, const execution *how,
                         seed_tally *tally, ltve_error *error)
{
    record_times times = window_times(tracks->start, tracks->duration);
    fields_file file;
    ltve_status status = fields_file_create(&file, path, layout, times, attributes, error);
    if (status == LTVE_OK)
        status = fields_file_begin_record(&file, times, error);
    if (status == LTVE_OK)
        status = compute_layout(tracks, layout, fields_file_sink(&file), how, tally, error);
    return output_close(&file.output, status, durable, error);
}
