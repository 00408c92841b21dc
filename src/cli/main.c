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
#include "cli/make.h"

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

static ltve_status perform(const command *chosen, char **argv, const process_team *team,
                           ltve_error *error)
{
    text_buffer line = {0};
    text_append(&line, "ltve");
    for (char **word = argv + 1; *word; word++)
        text_append_word(&line, *word);
    invocation call = invocation_of(chosen);
    call.command_line = text_of(&line);
    call.team = team;
    call.watcher = team && team->rank > 0 ? NULL : console_observer();
    bool help = false;
    ltve_status status =
        line.failed ? FAIL_MEMORY(error) : arguments_parse(argv + 2, &call, &help, error);
    if (status == LTVE_OK && help)
        help_command(chosen);
    else if (status == LTVE_OK)
        status = invocation_run(&call, error);
    console_clear();
    if (status == LTVE_OK)
        fputs(text_of(&call.report), stdout);
    invocation_release(&call);
    text_release(&line);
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
    if (strcmp(argv[1], "--make") == 0)
        return make_hand_over(argc, argv, error);
    bool help = !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help");
    if (help && argc == 2) {
        help_overview();
        return LTVE_OK;
    }
    const command *chosen = NULL;
    TRY(command_find(argv[help ? 2 : 1], &chosen, error));
    if (!help)
        return perform(chosen, argv, team, error);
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
    if (status == LTVE_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = FAIL(&error, LTVE_IO, "cannot write to standard output");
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
