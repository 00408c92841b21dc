#include "commands/command.h"

#include <string.h>

#include <stdlib.h>

#include "base/staged_file.h"
#include "read/dataset.h"

extern const command fetch_command, info_command, interpolate_command, integrate_command,
    fields_command, run_command, ridges_command, eddies_command;

const command *const commands[] = {
    &fetch_command,     &info_command,   &interpolate_command,
    &integrate_command, &fields_command, &run_command,
    &ridges_command,    &eddies_command, NULL,
};

ltve_status command_find(const char *name, const command **found, ltve_error *error)
{
    extern const command synthetic_ocean_command;
    *found = &synthetic_ocean_command;
    if (strcmp(name, (*found)->name) == 0)
        return LTVE_OK;
    const char *names[COUNT_OF(commands) - 1];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        names[i] = commands[i]->name;
    size_t index = 0;
    TRY(choose_name("command", name, names, COUNT_OF(names), &index, error));
    *found = commands[index];
    return LTVE_OK;
}

invocation invocation_of(const command *chosen)
{
    return (invocation){.chosen = chosen, .options = settings_defaults()};
}

void invocation_release(invocation *call)
{
    settings_release(&call->options);
    text_list_release(&call->inputs);
    text_release(&call->report);
}

void invocation_append_words(const invocation *call, text_buffer *line)
{
    text_append(line, "%s", call->chosen->name);
    for (size_t i = 0; i < call->inputs.count; i++)
        text_append_word(line, call->inputs.items[i]);
    EACH_SETTING (row)
        if (setting_is_for(row, call->chosen->bit))
            settings_append_option(&call->options, row, line);
}

static ltve_status lock_output(const settings *options, stage_context *context, ltve_error *error)
{
    char *path = text_format(options->split ? "%s/" SPLIT_STEM : "%s", context->output);
    ltve_status status = !path            ? FAIL_MEMORY(error)
                         : options->split ? LTVE_OK
                                          : require_file_path(path, error);
    if (status == LTVE_OK)
        status = lock_acquire(&context->lock, path, false, NULL, error);
    free(path);
    return status;
}

static ltve_status run_locked(invocation *call, stage_context *context, ltve_error *error)
{
    if (context->output && !call->chosen->fills_folder && !(call->team && call->team->rank > 0))
        TRY(lock_output(&call->options, context, error));
    if (call->team)
        call->team->sum(0);
    ltve_status status = call->chosen->run(call, context, error);
    lock_release(&context->lock);
    return status;
}

ltve_status invocation_run(invocation *call, ltve_error *error)
{
    const command *chosen = call->chosen;
    if (call->team && call->team->size > 1 && !chosen->runs_on_ranks)
        return FAIL(error, LTVE_USAGE, "only `run` is shared among ranks; run `%s` by itself",
                    chosen->name);
    stage_context context = {.output = call->options.output  ? call->options.output
                                       : call->options.split ? SPLIT_STEM
                                                             : chosen->usual_output,
                             .team = call->team,
                             .afresh_after = call->afresh_after};
    TRY(execution_init(&context.how, call->options.threads,
                       call->options.quiet ? NULL : call->watcher, error));
    text_buffer line = {0};
    text_append(&line, "ltve ");
    invocation_append_words(call, &line);
    context.command_line = call->command_line ? call->command_line : text_of(&line);
    text_release(&call->report);
    ltve_status status = line.failed ? FAIL_MEMORY(error) : run_locked(call, &context, error);
    text_release(&line);
    return status == LTVE_OK && call->report.failed ? FAIL_MEMORY(error) : status;
}

static ltve_status require_nothing_to_read(const invocation *call, ltve_error *error)
{
    if (call->inputs.count || call->options.flow)
        return FAIL(error, LTVE_USAGE, "give a velocity, input files or --flow, but only one");
    EACH_SETTING (row)
        if (row->group == GROUP_READING && settings_given(&call->options, row))
            return FAIL(error, LTVE_USAGE, "%s is for input files, not for a velocity that is open",
                        setting_option(row).text);
    return LTVE_OK;
}

ltve_status invocation_open_velocity(const invocation *call, velocity_input *velocity,
                                     ltve_error *error)
{
    const settings *options = &call->options;
    bool follows_particles = setting_is_for(&setting_table[SETTING_flow], call->chosen->bit);
    *velocity = call->velocity;
    if (velocity->formula && !follows_particles)
        return FAIL(error, LTVE_USAGE, "%s needs currents on a grid, not a velocity function",
                    call->chosen->name);
    if (velocity->data || velocity->formula)
        return require_nothing_to_read(call, error);
    if (follows_particles && (options->flow != NULL) == (call->inputs.count > 0))
        return FAIL(error, LTVE_USAGE, "give either input files or --flow NAME");
    if (options->flow)
        return formula_find(options->flow, &velocity->formula, error);
    if (follows_particles && !options->duration.given) /* before the slow reading of headers */
        return FAIL(error, LTVE_USAGE, "--duration is required, as in --duration 30d");
    return dataset_open(call->inputs.items, call->inputs.count, options,
                        options->quiet ? NULL : call->watcher, &velocity->data, error);
}

void invocation_close_velocity(const invocation *call, velocity_input velocity)
{
    if (velocity.data && velocity.data != call->velocity.data)
        velocity.data->close(velocity.data);
}
