#include "pipeline/stages.h"

#include <string.h>

#include "base/resources.h"
#include "foreign/tracks.h"
#include "netcdf/format_version.h"
#include "pipeline/path_plan.h"
#include "pipeline/provenance.h"
#include "pipeline/series/series.h"
#include "pipeline/station_study.h"
#include "pipeline/window_output.h"
#include "store/track_file.h"

static ltve_status open_study(study *work, velocity_input velocity, const settings *options,
                              bool checkpointed, const stage_context *context, ltve_error *error)
{
    const char *output = context->output;
    TRY(study_open(work, velocity, options, checkpointed, context->how.watcher, error));
    if (options->seeds)
        TRY(require_distinct_output(output, &options->seeds, 1, error));
    const frame_cache *input = NULL;
    for (size_t i = 0; (input = study_input(work, i)); i++)
        TRY(require_distinct_output(output, input->data->paths, input->data->path_count, error));
    return LTVE_OK;
}

static stage_summary summary_of(const integration *plan, calendar_kind calendar)
{
    return (stage_summary){.columns = plan->mesh.columns,
                           .rows = plan->mesh.rows,
                           .times = 1,
                           .calendar = calendar,
                           .start = plan->start,
                           .last_start = plan->start,
                           .duration = plan->duration,
                           .edge = plan->extend ? EDGE_EXTENDED : EDGE_STOPPED};
}

static stage_summary summary_of_study(const study *work, seed_mesh mesh)
{
    stage_summary summary = summary_of(&work->plan, work->system.calendar);
    summary.columns = mesh.columns;
    summary.rows = mesh.rows;
    return summary;
}

/* The trajectories of a study of one window, and their description. */
static ltve_status open_tracks(study *work, const stage_context *context, const char *title,
                               track_source **tracks, metadata *attributes, ltve_error *error)
{
    window_record record;
    TRY(study_tracks(work, work->window.start, &context->how, tracks, &record, error));
    describe_command(title, context->command_line, attributes);
    describe_study(work, attributes);
    describe_method(record.method, record.precision, attributes);
    metadata_set_number(attributes, "step", record.step);
    describe_inputs(work->velocity.data, record.frames, attributes);
    describe_added_inputs(work, work->window, work->window, attributes);
    return LTVE_OK;
}

static void close_tracks(track_source *tracks, metadata *attributes)
{
    if (tracks)
        tracks->close(tracks);
    metadata_release(attributes);
}

ltve_status stage_integrate(velocity_input velocity, const settings *options,
                            const stage_context *context, stage_summary *summary, ltve_error *error)
{
    study work;
    track_source *tracks = NULL;
    metadata attributes = {0};
    ltve_status status = open_study(&work, velocity, options, false, context, error);
    seed_mesh mesh = study_output_mesh(&work);
    *summary = summary_of_study(&work, mesh);
    work.plan.triplets_only = false;
    work.stations.side = 1; /* tracks need no neighbours */
    if (status == LTVE_OK)
        status = require_disk(track_file_bytes(&mesh, work.plan.samples), context->output, error);
    if (status == LTVE_OK)
        status = open_tracks(&work, context, "Particle trajectories", &tracks, &attributes, error);
    if (status == LTVE_OK)
        describe_outline(summary->outline = outline_of_study(&work), &attributes);
    if (status == LTVE_OK)
        status = track_file_write(context->output, tracks, &attributes, &context->how,
                                  &summary->tally, error);
    close_tracks(tracks, &attributes);
    if (status == LTVE_OK)
        station_set_report(&work.stations, context->how.watcher);
    study_release(&work);
    return status;
}

static ltve_status fields_of_store(const char *store, const settings *options,
                                   const stage_context *context, track_source **tracks,
                                   metadata *attributes, stage_summary *summary, ltve_error *error)
{
    field_plan plan;
    fields_layout layout;
    TRY(field_plan_from(options, &plan, error));
    TRY(require_distinct_output(context->output, &store, 1, error));
    TRY(track_file_open(store, tracks, attributes, error));
    if (!*tracks)
        TRY(foreign_tracks_open(store, context->how.watcher, tracks, error));
    const track_source *source = *tracks;
    TRY(require_paths(&plan, options, source, attributes, store, error));
    const integration stored = {.mesh = source->mesh,
                                .start = source->start,
                                .duration = source->duration,
                                .extend =
                                    strcmp(metadata_text(attributes, "boundary"), "extend") == 0};
    *summary = summary_of(&stored, source->system.calendar);
    summary->outline = outline_of_store(source, attributes);
    if (!metadata_find(attributes, FILE_KIND_ATTRIBUTE))
        summary->edge = EDGE_TRACK_ENDED;
    TRY(plan_layout(source->system, source->mesh, source->duration, &plan, options->deflate,
                    &layout, error));
    TRY(require_disk(fields_file_bytes(&layout), context->output, error));
    describe_command(FIELDS_TITLE, context->command_line, attributes);
    describe_tracks(source, attributes);
    describe_fields(&plan, options, attributes);
    metadata_set_text(attributes, "input_trajectories", text_base_name(store));
    return write_window(context->output, *tracks, &layout, attributes, false, &context->how,
                        &summary->tally, error);
}

ltve_status stage_fields(const char *store, const settings *options, const stage_context *context,
                         stage_summary *summary, ltve_error *error)
{
    track_source *tracks = NULL;
    metadata attributes = {0};
    ltve_status status =
        fields_of_store(store, options, context, &tracks, &attributes, summary, error);
    close_tracks(tracks, &attributes);
    return status;
}

static ltve_status run_one_window(study *work, const fields_layout *layout,
                                  const stage_context *context, stage_summary *summary,
                                  ltve_error *error)
{
    TRY(require_disk(fields_file_bytes(layout), context->output, error));
    track_source *tracks = NULL;
    metadata attributes = {0};
    ltve_status status = open_tracks(work, context, FIELDS_TITLE, &tracks, &attributes, error);
    describe_fields(layout->plan, work->options, &attributes);
    if (status == LTVE_OK)
        status = write_window(context->output, tracks, layout, &attributes, false, &context->how,
                              &summary->tally, error);
    close_tracks(tracks, &attributes);
    return status;
}

ltve_status stage_run(velocity_input velocity, const settings *options,
                      const stage_context *context, stage_summary *summary, ltve_error *error)
{
    bool in_parts = options->every.given || options->count || options->until.given ||
                    options->resume || options->average || options->average_flagged ||
                    options->split || (context->team && context->team->size > 1);
    field_plan plan;
    fields_layout layout;
    TRY(field_plan_from(options, &plan, error));
    study work;
    ltve_status status = open_study(&work, velocity, options, in_parts, context, error);
    seed_mesh mesh = study_output_mesh(&work);
    *summary = summary_of_study(&work, mesh);
    if (status == LTVE_OK)
        status = plan_layout(work.system, mesh, work.plan.duration, &plan, options->deflate,
                             &layout, error);
    layout.stations = study_stations(&work);
    if (status == LTVE_OK)
        status = in_parts ? series_run(&work, &layout, context, summary, error)
                          : run_one_window(&work, &layout, context, summary, error);
    if (status == LTVE_OK)
        summary->outline = outline_of_study(&work);
    if (status == LTVE_OK)
        station_set_report(&work.stations, context->how.watcher);
    study_release(&work);
    return status;
}
