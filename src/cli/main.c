/* The ltve program: picks a command, runs it, and reports how it ended. */
#include <gsl/gsl_errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/staged_file.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/launch.h"

extern const command fetch_command;
extern const command info_command;
extern const command interpolate_command;
extern const command integrate_command;
extern const command fields_command;
extern const command run_command;
extern const command ridges_command;

static const command *const commands[] = {
    &fetch_command,  &info_command, &interpolate_command, &integrate_command,
    &fields_command, &run_command,  &ridges_command,
};

static void end_by_signal(int number)
{
    temporaries_remove_all();
    signal(number, SIG_DFL);
    raise(number);
}

static void handle_signals(void)
{
    /* Batch systems warn of a time limit with any of the last four. */
    static const int endings[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT, SIGPIPE,
                                  SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2};
    struct sigaction action = {.sa_handler = end_by_signal}, inherited;
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (sigaction(endings[i], NULL, &inherited) == 0 && inherited.sa_handler == SIG_DFL)
            sigaction(endings[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is an ordinary write error */
}

static ltve_status find_command(const char *name, const command **found, ltve_error *error)
{
    const char *names[COUNT_OF(commands)];
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        names[i] = commands[i]->name;
    size_t index = 0;
    TRY(choose_name("command", name, names, COUNT_OF(commands), &index, error));
    *found = commands[index];
    return LTVE_OK;
}

static ltve_status perform(const command *chosen, int argc, char **argv, const process_team *team,
                           ltve_error *error)
{
    parsed_arguments parsed;
    ltve_status status = arguments_parse(chosen, argc, argv, &parsed, error);
    parsed.call.team = team;
    parsed.call.watcher = parsed.quiet || (team && team->rank > 0) ? NULL : console_observer();
    if (status == LTVE_OK && parsed.help)
        help_command(chosen);
    else if (status == LTVE_OK && team && team->size > 1 && !chosen->runs_on_ranks)
        status = FAIL(error, LTVE_USAGE, "only `run` is shared among ranks; run `%s` by itself",
                      chosen->name);
    else if (status == LTVE_OK)
        status = chosen->run(parsed.settings, &parsed.call, error);
    arguments_release(&parsed);
    return status;
}

static ltve_status dispatch(int argc, char **argv, const process_team *team, ltve_error *error)
{
    if (argc < 2)
        return FAIL(error, LTVE_USAGE, "no command given; `ltve --help` lists them");
    if (strcmp(argv[1], "--version") == 0) {
        simd_level level = SIMD_SCALAR;
        TRY(simd_select(&level, error));
        printf("ltve %s (%s)\n", LTVE_VERSION, simd_name(level));
        return LTVE_OK;
    }
    bool help = !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help");
    if (help && argc == 2) {
        help_overview(commands, COUNT_OF(commands));
        return LTVE_OK;
    }
    const command *chosen = NULL;
    TRY(find_command(argv[help ? 2 : 1], &chosen, error));
    if (!help)
        return perform(chosen, argc, argv, team, error);
    help_command(chosen);
    return LTVE_OK;
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    const process_team *team = launch_begin(&argc, &argv);
    handle_signals();
    atexit(temporaries_remove_all); /* OpenMP exits by itself if it cannot start a thread */
    ltve_error error = {0};
    ltve_status status = dispatch(argc, argv, team, &error);
    if (status == LTVE_OK && fflush(stdout) != 0)
        status = FAIL(&error, LTVE_IO, "cannot write to standard output");
    console_clear();
    if (status == LTVE_OK) {
        launch_end();
        return 0;
    }
    int exit_status = status == LTVE_USAGE ? 2 : 1;
    launch_fail(error.message, exit_status);
    /* After a failed write, HDF5's exit handler crashes on the file that it could not close. */
    if (status == LTVE_IO)
        _exit(exit_status);
    return exit_status;
}
