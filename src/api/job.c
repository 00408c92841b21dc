/* The public functions that run any command, with its settings by name. */
#include <stdlib.h>
#include <string.h>

#include "api/call.h"
#include "api/velocity.h"
#include "base/sizes.h"
#include "commands/command.h"

struct ltve_job {
    invocation call;
    observer watcher;
    ltve_progress_function *progress;
    ltve_note_function *note;
    void *context;
};

const char *ltve_command_name(size_t index)
{
    for (size_t i = 0; commands[i]; i++)
        if (i == index)
            return commands[i]->name;
    return NULL;
}

static const command *command_named(const char *name)
{
    const command *chosen = NULL;
    ltve_error ignored;
    return name && command_find(name, &chosen, &ignored) == LTVE_OK ? chosen : NULL;
}

const char *ltve_command_description(const char *name)
{
    const command *chosen = command_named(name);
    return chosen ? chosen->description : NULL;
}

int ltve_command_setting(const char *name, size_t index, ltve_setting *about)
{
    static const char *const kinds[] = {
        [KIND_SWITCH] = "switch",     [KIND_TEXT] = "text",   [KIND_CHOICE] = "choice",
        [KIND_TEXT_LIST] = "list",    [KIND_COUNT] = "count", [KIND_WHOLE] = "count",
        [KIND_NUMBER] = "number",     [KIND_BOX] = "box",     [KIND_DURATION] = "duration",
        [KIND_DISTANCE] = "distance", [KIND_MOMENT] = "date"};
    const command *chosen = command_named(name);
    if (!chosen || !about || about->size < SIZE_THROUGH(ltve_setting, default_in_words))
        return 0;
    EACH_SETTING (row) {
        if (!setting_is_for(row, chosen->bit) || index-- > 0)
            continue;
        ltve_setting known = {about->size, row->name,  kinds[row->kind], row->placeholder,
                              row->help,   row->usual, row->settled};
        if (row == &setting_table[SETTING_output]) {
            known.help = chosen->output_help;
            known.default_value = chosen->usual_output;
        }
        memcpy(about, &known, smaller_size(about->size, sizeof known));
        return 1;
    }
    return 0;
}

static bool pass_progress(void *context, const char *task, double fraction)
{
    const ltve_job *job = context;
    return !job->progress || job->progress(job->context, task, fraction) == 0;
}

static void pass_note(void *context, const char *line)
{
    const ltve_job *job = context;
    if (job->note)
        job->note(job->context, line);
}

static ltve_status create(const char *name, ltve_job **job, ltve_error *error)
{
    if (job)
        *job = NULL;
    if (!name || !job)
        return FAIL(error, LTVE_USAGE, "a command and a place for the job are both needed");
    const command *chosen = NULL;
    TRY(command_find(name, &chosen, error));
    if (!(*job = malloc(sizeof **job)))
        return FAIL_MEMORY(error);
    **job = (ltve_job){.call = invocation_of(chosen), .watcher = {pass_progress, pass_note, *job}};
    (*job)->call.watcher = &(*job)->watcher;
    return LTVE_OK;
}

ltve_status ltve_job_create(const char *name, ltve_job **job, ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, create(name, job, &call.error), error);
}

static ltve_status set(ltve_job *job, const char *name, const char *value, ltve_error *error)
{
    if (!job || !name)
        return FAIL(error, LTVE_USAGE, "a job and the name of a setting are both needed");
    const setting *row = NULL;
    TRY(setting_find(name, job->call.chosen->bit, &row, error));
    return settings_set(&job->call.options, row, value, error);
}

ltve_status ltve_job_set(ltve_job *job, const char *name, const char *value, ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, set(job, name, value, &call.error), error);
}

static ltve_status add_input(ltve_job *job, const char *path, ltve_error *error)
{
    if (!job || !path)
        return FAIL(error, LTVE_USAGE, "a job and a path are both needed");
    return text_list_add(&job->call.inputs, path) ? LTVE_OK : FAIL_MEMORY(error);
}

ltve_status ltve_job_add_input(ltve_job *job, const char *path, ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, add_input(job, path, &call.error), error);
}

static ltve_status use_velocity(ltve_job *job, const ltve_velocity *velocity, ltve_error *error)
{
    if (!job || !velocity)
        return FAIL(error, LTVE_USAGE, "a job and a velocity are both needed");
    if (!job->call.chosen->takes_velocity)
        return FAIL(error, LTVE_USAGE, "%s takes no velocity", job->call.chosen->name);
    job->call.velocity = velocity->input;
    return LTVE_OK;
}

ltve_status ltve_job_use_velocity(ltve_job *job, ltve_velocity *velocity, ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, use_velocity(job, velocity, &call.error), error);
}

void ltve_job_watch(ltve_job *job, ltve_progress_function *progress, ltve_note_function *note,
                    void *context)
{
    if (!job)
        return;
    job->progress = progress;
    job->note = note;
    job->context = context;
}

ltve_status ltve_job_run(ltve_job *job, ltve_error *error)
{
    api_call call;
    api_enter(&call);
    ltve_status status = job ? invocation_run(&job->call, &call.error)
                             : FAIL(&call.error, LTVE_USAGE, "the job is missing");
    return api_leave(&call, status, error);
}

const char *ltve_job_report(const ltve_job *job)
{
    return job ? text_of(&job->call.report) : "";
}

void ltve_job_free(ltve_job *job)
{
    if (job)
        invocation_release(&job->call);
    free(job);
}
