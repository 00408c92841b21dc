/* The public functions that compute fields. */
#include <math.h>

#include "api/call.h"
#include "api/memory_fields.h"
#include "api/velocity.h"
#include "base/staged_file.h"
#include "pipeline/stages.h"

typedef struct {
    ltve_options given;
    settings stage;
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

static ltve_status settings_from(const ltve_options *given, calendar_kind calendar,
                                 settings *options, ltve_error *error)
{
    bool with_units = calendar != CALENDAR_NONE;
    options->region = box_from(given->region);
    options->domain = box_from(given->domain);
    if (given->start)
        options->start = (moment){
            true, true, true, calendar_to_date(calendar, *given->start), *given->start, false};
    options->duration = (quantity){given->duration != 0, with_units, given->duration, 0};
    options->step = (quantity){given->step != 0, with_units, given->step, 0};
    options->spacing = (quantity){given->spacing != 0, false, given->spacing, 0};
    options->fsle_distance =
        (quantity){given->fsle_distance != 0, with_units, given->fsle_distance, 0};
    if (given->fsle_ratio != 0)
        options->fsle_ratio = (optional_number){true, given->fsle_ratio};
    options->samples = given->samples ? given->samples : options->samples;
    options->order = given->order ? given->order : options->order;
    options->fields = given->fields ? given->fields : options->fields;
    options->allow_gaps = given->allow_gaps != 0;
    options->steady = given->steady != 0;
    TRY(settings_set(options, &setting_table[SETTING_boundary], given->boundary, error));
    return settings_set(options, &setting_table[SETTING_normalize], given->normalize, error);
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
    TRY(settings_from(given, velocity->system.calendar, &asked->stage, error));
    asked->watcher = (observer){given->progress ? pass_progress : NULL, NULL, &asked->given};
    return execution_init(&asked->how, given->threads, &asked->watcher, error);
}

static ltve_status compute_study(study *work, field_plan *plan, const execution *how,
                                 ltve_fields **fields, ltve_error *error)
{
    track_source *tracks = NULL;
    window_record record;
    field_plan_place(plan, work->system.space);
    TRY(memory_fields_create(&work->plan.mesh, plan, fields, error));
    TRY(study_tracks(work, work->window.start, how, &tracks, &record, error));
    ltve_status status = fields_compute(tracks, plan, (row_range){0, tracks->mesh.rows},
                                        memory_fields_sink(*fields), how, error);
    tracks->close(tracks);
    return status;
}

static ltve_status compute_in_memory(const ltve_velocity *velocity, const ltve_options *options,
                                     request *asked, ltve_fields **fields, ltve_error *error)
{
    if (!fields)
        return FAIL(error, LTVE_USAGE, "there is nowhere to put the fields");
    *fields = NULL;
    field_plan plan;
    TRY(read_request(velocity, options, asked, error));
    TRY(field_plan_from(&asked->stage, &plan, error));
    study work;
    ltve_status status = study_open(&work, velocity->input, &asked->stage, false, NULL, error);
    if (status == LTVE_OK)
        status = compute_study(&work, &plan, &asked->how, fields, error);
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
    request asked = {.stage = settings_defaults()};
    ltve_status status = compute_in_memory(velocity, options, &asked, fields, &call.error);
    settings_release(&asked.stage);
    return api_leave(&call, status, error);
}

static ltve_status compute_to_file(const ltve_velocity *velocity, const ltve_options *options,
                                   request *asked, const char *path, ltve_error *error)
{
    if (!path)
        return FAIL(error, LTVE_USAGE, "the output's path is missing");
    TRY(read_request(velocity, options, asked, error));
    stage_context context = {
        .output = path, .command_line = "ltve_compute_to_file", .how = asked->how};
    stage_summary summary;
    TRY(require_file_path(path, error));
    TRY(lock_acquire(&context.lock, path, false, NULL, error));
    ltve_status status = stage_run(velocity->input, &asked->stage, &context, &summary, error);
    lock_release(&context.lock);
    return status;
}

ltve_status ltve_compute_to_file(ltve_velocity *velocity, const ltve_options *options,
                                 const char *path, ltve_error *error)
{
    api_call call;
    api_enter(&call);
    request asked = {.stage = settings_defaults()};
    ltve_status status = compute_to_file(velocity, options, &asked, path, &call.error);
    settings_release(&asked.stage);
    return api_leave(&call, status, error);
}
