/* The public functions that compute fields. */
#include <math.h>

#include "api/call.h"
#include "api/memory_fields.h"
#include "api/velocity.h"
#include "pipeline/stages.h"

typedef struct {
    ltve_options given;
    stage_options stage;
    observer watcher;
    execution how;
} request;

static bool pass_progress(void *context, const char *task, double fraction)
{
    const ltve_options *options = context;
    return options->progress(options->progress_context, task, fraction) == 0;
}

static optional_box box_from(const double *edges)
{
    return edges ? (optional_box){true, {edges[0], edges[1], edges[2], edges[3]}}
                 : (optional_box){0};
}

static ltve_status require_finite(const ltve_options *given, ltve_error *error)
{
    double sum = given->duration + given->spacing + given->step + given->fsle_ratio +
                 given->fsle_distance + (given->start ? *given->start : 0);
    for (size_t i = 0; i < 4; i++)
        sum += (given->region ? given->region[i] : 0) + (given->domain ? given->domain[i] : 0);
    return isfinite(sum) ? LTVE_OK : FAIL(error, LTVE_USAGE, "an option is NaN or infinite");
}

static ltve_status read_request(const ltve_velocity *velocity, const ltve_options *options,
                                request *asked, ltve_error *error)
{
    if (!velocity || !options)
        return FAIL(error, LTVE_USAGE, "a velocity and options are both needed");
    const ltve_options *given = &asked->given;
    TRY(api_read_struct(options, SIZE_THROUGH(ltve_options, progress_context), &asked->given,
                        sizeof asked->given, error));
    TRY(require_finite(given, error));
    calendar_kind calendar = velocity->system.calendar;
    bool with_units = calendar != CALENDAR_NONE;
    double start = given->start ? *given->start : 0;
    asked->stage = (stage_options){
        .window = {.domain = box_from(given->domain),
                   .start = {given->start != NULL, true, true, calendar_to_date(calendar, start),
                             start},
                   .duration = {given->duration != 0, with_units, given->duration},
                   .allow_gaps = given->allow_gaps != 0,
                   .steady = given->steady != 0},
        .seeds = {.region = box_from(given->region),
                  .spacing = {given->spacing != 0, given->spacing},
                  .samples = given->samples,
                  .step = {given->step != 0, with_units, given->step},
                  .boundary = given->boundary},
        .fields = {.fields = given->fields,
                   .normalize = given->normalize,
                   .order = given->order,
                   .fsle_ratio = {given->fsle_ratio != 0, given->fsle_ratio},
                   .fsle_distance = {given->fsle_distance != 0, with_units, given->fsle_distance}}};
    asked->watcher = (observer){given->progress ? pass_progress : NULL, NULL, &asked->given};
    return execution_init(&asked->how, given->threads, &asked->watcher, error);
}

static ltve_status compute_study(study *work, const field_plan *plan, const execution *how,
                                 ltve_fields **fields, ltve_error *error)
{
    track_source *tracks = NULL;
    window_record record;
    seed_tally tally = {0};
    TRY(memory_fields_create(&work->plan.mesh, plan, fields, error));
    TRY(study_tracks(work, work->window.start, false, how, &tracks, &record, error));
    ltve_status status = fields_compute(tracks, plan, (row_range){0, tracks->mesh.rows},
                                        memory_fields_sink(*fields), how, &tally, error);
    tracks->close(tracks);
    return status;
}

static ltve_status compute_in_memory(const ltve_velocity *velocity, const ltve_options *options,
                                     ltve_fields **fields, ltve_error *error)
{
    if (!fields)
        return FAIL(error, LTVE_USAGE, "there is nowhere to put the fields");
    *fields = NULL;
    request asked;
    field_plan plan;
    TRY(read_request(velocity, options, &asked, error));
    TRY(field_plan_from(&asked.stage.fields, &plan, error));
    study work;
    ltve_status status = study_open(&work, velocity->input, &asked.stage, false, error);
    if (status == LTVE_OK)
        status = compute_study(&work, &plan, &asked.how, fields, error);
    study_release(&work);
    if (status != LTVE_OK) {
        ltve_fields_free(*fields);
        *fields = NULL;
    }
    return status;
}

ltve_status ltve_compute(ltve_velocity *velocity, const ltve_options *options, ltve_fields **fields,
                         ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, compute_in_memory(velocity, options, fields, &call.error), error);
}

static ltve_status compute_to_file(const ltve_velocity *velocity, const ltve_options *options,
                                   const char *path, ltve_error *error)
{
    if (!path)
        return FAIL(error, LTVE_USAGE, "the output's path is missing");
    request asked;
    TRY(read_request(velocity, options, &asked, error));
    stage_context context = {
        .output = path, .command_line = "ltve_compute_to_file", .how = asked.how};
    stage_summary summary;
    return stage_run(velocity->input, &asked.stage, &context, &summary, error);
}

ltve_status ltve_compute_to_file(ltve_velocity *velocity, const ltve_options *options,
                                 const char *path, ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, compute_to_file(velocity, options, path, &call.error), error);
}
