#include "cli/make.h"

#include <errno.h>
#include <jansson.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/lock.h"
#include "cli/console.h"
#include "workflow/downloads.h"
#include "workflow/paths.h"
#include "workflow/staleness.h"

enum { MODE = 2, FLAGS, HOME, PYTHON, FIRST_WORD };

typedef struct {
    const char *program, *python;
    bool running, always, silent;
    text_list targets, typed;
    pipeline source;
    step_list steps;
    text_buffer answer;
} make_job;

static void append_options(const settings *options, bool origins, text_buffer *line)
{
    EACH_SETTING (row)
        if (setting_is_origin(row) == origins)
            settings_append_option(options, row, line);
}

/* The words of a step's command that follow the program. */
static void append_arguments(const step *shown, text_buffer *line)
{
    if (shown->call.chosen)
        text_append(line, " %s", shown->call.chosen->name);
    text_append(line, "%s", text_of(&shown->input_words));
    for (size_t i = 0; i < LINE_STAGES; i++)
        if (shown->overlays[i]) {
            text_append(line, " --%s", shown->overlays[i]->call.chosen->name);
            text_append_word(line, shown->overlays[i]->call.options.output);
        }
    append_options(&shown->call.options, true, line);
    append_options(&shown->call.options, false, line);
}

/* It begins with a blank. */
static void append_command(const make_job *job, const step *shown, text_buffer *line)
{
    text_append_word(line, shown->kind == STEP_DRAW   ? job->python
                           : shown->kind == STEP_VIEW ? "ncview"
                                                      : job->program);
    if (shown->kind == STEP_DRAW) {
        text_append_word(line, job->source.home);
        text_append(line, "/scripts/ltve-plot");
    }
    append_arguments(shown, line);
}

/* The line is of quoted words. */
static ltve_status run_in_shell(const text_buffer *line, const char *name, ltve_error *error)
{
    char *const words[] = {"sh", "-c", line->data, NULL};
    pid_t child = 0;
    int ending = 0,
        code = line->failed ? ENOMEM : posix_spawnp(&child, "sh", NULL, NULL, words, environ);
    if (code != 0)
        return FAIL(error, LTVE_IO, "cannot start %s: %s", name, strerror(code));
    if (waitpid(child, &ending, 0) != child || ending != 0)
        return FAIL(error, LTVE_IO, "%s failed", name);
    return LTVE_OK;
}

static ltve_status run_program(const make_job *job, const step *due, ltve_error *error)
{
    const char *display = getenv("DISPLAY");
    if (due->kind == STEP_VIEW && !(display && *display))
        return FAIL(error, LTVE_IO, "ncview needs an X display; try ssh -X, or `make plot`");
    text_buffer line = {0};
    if (due->kind == STEP_VIEW) {
        text_append(&line, "command -v ncview >/dev/null ||");
        text_append_word(&line, job->source.home);
        text_append(&line, "/scripts/install-packages ncview && ");
    }
    text_append(&line, "exec");
    append_command(job, due, &line);
    if (due->kind == STEP_DRAW) {
        text_append(&line, " --comment");
        text_append_word(&line, due->stamp.text);
    }
    ltve_status status =
        run_in_shell(&line, due->kind == STEP_DRAW ? "ltve-plot" : "ncview", error);
    text_release(&line);
    return status;
}

static ltve_status run_command(step *due, ltve_error *error)
{
    invocation *call = &due->call;
    if (due->kind == STEP_DOWNLOAD)
        TRY(downloads_borrow(&call->options, error));
    text_buffer line = {0};
    text_append(&line, "ltve");
    append_arguments(due, &line);
    text_append(&line, "%s%s", due->stamp.text[0] ? " " : "", due->stamp.text);
    json_t *as_json = json_string(text_of(&line)); /* GeoJSON records only what is UTF-8 */
    for (size_t i = 0; !as_json && i < line.length; i++)
        line.data[i] = (char)(line.data[i] & 0x80 ? '?' : line.data[i]);
    json_decref(as_json);
    call->command_line = text_of(&line);
    call->watcher = console_observer();
    ltve_status status = line.failed ? FAIL_MEMORY(error) : invocation_run(call, error);
    console_clear();
    text_release(&line);
    return status;
}

static ltve_status take_step(make_job *job, step *next, ltve_error *error)
{
    TRY(step_judge(next, error));
    if (!(next->stale |= job->always))
        return LTVE_OK;
    text_buffer line = {0};
    append_command(job, next, &line);
    const char *shown = text_of(&line) + (line.length > 0);
    if (!job->running)
        text_append(&job->answer, "%s\n", shown);
    else if (!job->silent) /* past stdio, since a terminal that has closed is no failure */
        dprintf(STDOUT_FILENO, "%s\n", shown);
    text_release(&line);
    if (!job->running)
        return LTVE_OK;
    TRY(next->call.chosen ? run_command(next, error) : run_program(job, next, error));
    return step_conclude(next, error);
}

/* Two makes of one pipeline take turns. Looking at the fields holds nobody up. */
static ltve_status take_steps(make_job *job, ltve_error *error)
{
    TRY(pipeline_load(&job->source, job->source.home, &job->typed,
                      job->running ? NULL : console_observer(), error));
    TRY(steps_plan(&job->source, &job->targets, &job->steps, error));
    output_lock turn = {0};
    char *folder =
        text_format("%s/%s/stages", job->source.options.data, text_of(&job->source.name));
    ltve_status status = folder ? LTVE_OK : FAIL_MEMORY(error);
    if (folder && job->running)
        status = lock_acquire(&turn, folder, true, console_observer(), error);
    for (size_t i = 0; status == LTVE_OK && i < job->steps.count; i++) {
        if (job->steps.items[i].kind == STEP_VIEW)
            lock_release(&turn);
        status = take_step(job, &job->steps.items[i], error);
    }
    lock_release(&turn);
    free(folder);
    return status;
}

static ltve_status answer_inputs(make_job *job, ltve_error *error)
{
    text_list paths = {0};
    ltve_status status = LTVE_OK;
    for (size_t i = 0; status == LTVE_OK && i < job->typed.count; i++) {
        const char *word = job->typed.items[i], *value = strchr(word, '=') + 1;
        if (strncmp(word, "INPUT=", strlen("INPUT=")) == 0 && *value)
            status = paths_match("INPUT", value, &paths, &job->answer, error);
    }
    text_list_release(&paths);
    return status;
}

ltve_status make_hand_over(int argc, char **argv, ltve_error *error)
{
    if (argc < FIRST_WORD || !is_among(argv[MODE], "plan run inputs"))
        return FAIL(error, LTVE_USAGE, "--make is for the rules of pipelines; see `make help`");
    make_job job = {.program = argv[0],
                    .python = argv[PYTHON],
                    .source.home = argv[HOME],
                    .running = strcmp(argv[MODE], "run") == 0,
                    .always = strchr(argv[FLAGS], 'B'),
                    .silent = strchr(argv[FLAGS], 's')};
    ltve_status status = LTVE_OK;
    for (char **word = argv + FIRST_WORD; *word; word++)
        if (!text_list_add(strchr(*word, '=') ? &job.typed : &job.targets, *word))
            status = FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status =
            strcmp(argv[MODE], "inputs") ? take_steps(&job, error) : answer_inputs(&job, error);
    if (status == LTVE_OK && job.answer.failed)
        status = FAIL_MEMORY(error);
    const char *answer = status == LTVE_OK ? text_of(&job.answer) : error->message;
    for (; !job.running && *answer; answer++)
        printf(*answer == '\n' ? "%%n" : *answer == '%' ? "%%p" : "%c", *answer);
    if (status != LTVE_OK && !job.running)
        printf("%%e");
    steps_release(&job.steps);
    pipeline_release(&job.source);
    text_list_release(&job.targets);
    text_list_release(&job.typed);
    text_release(&job.answer);
    return job.running ? status : LTVE_OK;
}
