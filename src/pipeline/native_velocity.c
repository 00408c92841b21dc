#include "pipeline/native_velocity.h"

#include <stdlib.h>

#include "base/resources.h"
#include "store/model_velocity_file.h"

typedef struct {
    const model_part *part;
    velocity_file file;
    double *values[2]; /* each with room for any of the part's arrays */
    uint8_t *land;
    bool *empty;
} copying;

static ltve_status read_component(const copying *job, part_array array, size_t frame, bool *empty,
                                  ltve_error *error)
{
    const point_window window = part_window(job->part, array);
    TRY(part_read(job->part, array, frame, window, job->values[array], window.count[0], error));
    size_t missing = 0;
    while (missing < window_size(window) && isnan(job->values[array][missing]))
        missing++;
    *empty = *empty && missing == window_size(window);
    return LTVE_OK;
}

static ltve_status copy(copying *job, time_window window, frame_range frames,
                        const observer *watcher, stage_summary *summary, ltve_error *error)
{
    const currents *data = job->part->data;
    for (size_t i = 0; i < frames.count; i++) {
        size_t frame = frames.first + i;
        TRY(observer_progress(watcher, "Interpolating", (double)i / (double)frames.count, error));
        job->empty[i] = true;
        TRY(read_component(job, PART_U, frame, &job->empty[i], error));
        TRY(read_component(job, PART_V, frame, &job->empty[i], error));
        if (!job->empty[i])
            TRY(model_velocity_put_frame(&job->file, job->part, summary->times++,
                                         data->times[frame], job->values, error));
    }
    TRY(window_check_empty(data, window, frames, job->empty, error));
    const point_window nodes = part_window(job->part, PART_WATER);
    TRY(part_read(job->part, PART_WATER, 0, nodes, job->values[0], nodes.count[0], error));
    for (size_t i = 0; i < window_size(nodes); i++)
        job->land[i] = isnan(job->values[0][i]) != 0;
    seed_tally_add(&summary->tally, job->land, window_size(nodes));
    return velocity_file_put_land(&job->file, job->land, error);
}

ltve_status native_velocity_write(const chart *map, time_window window, frame_range frames,
                                  const metadata *attributes, const stage_context *context,
                                  stage_summary *summary, ltve_error *error)
{
    const model_part *part = &chart_layout_of(map)->part;
    const size_t room = (part->nodes.columns + 1) * (part->nodes.rows + 1);
    *summary = (stage_summary){.columns = part->nodes.columns, .rows = part->nodes.rows};
    copying job = {.part = part,
                   .values = {allocate_doubles(room), allocate_doubles(room)},
                   .land = malloc(room),
                   .empty = calloc(frames.count, sizeof(bool))};
    ltve_status status =
        job.values[0] && job.values[1] && job.land && job.empty
            ? model_velocity_create(&job.file, context->output, map, frames, attributes, error)
            : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = copy(&job, window, frames, context->how.watcher, summary, error);
    free(job.values[0]);
    free(job.values[1]);
    free(job.land);
    free(job.empty);
    return output_close(&job.file.output, status, false, error);
}
