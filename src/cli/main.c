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

extern const command fetch_command;
extern const command info_command;
extern const command ridges_command;

static const command *const commands[] = {
    &fetch_command,
    &info_command,
    &ridges_command,
};

static void end_by_signal(int number)
{
    temporaries_remove_all();
    signal(number, SIG_DFL);
    raise(number);
}

static void handle_signals(void)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXCPU};
    struct sigaction action = {.sa_handler = end_by_signal}, inherited;
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (sigaction(endings[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(endings[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is an ordinary write error */
}

static ltve_status find_command(const char *name, const command **found, ltve_error *error)
{
    const char *names[COUNT_OF(commands)];
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        names[i] = commands[i]->name;
        *found = commands[i];
        if (strcmp(name, names[i]) == 0)
            return LTVE_OK;
    }
    return fail_unknown(error, "command", name, names, COUNT_OF(commands));
}

static ltve_status run_command(const command *chosen, int argc, char **argv, ltve_error *error)
{
    parsed_arguments parsed;
    ltve_status status = arguments_parse(chosen, argc, argv, &parsed, error);
    parsed.call.watcher = parsed.quiet ? NULL : console_observer();
    if (status == LTVE_OK && parsed.help)
        help_command(chosen);
    else if (status == LTVE_OK)
        status = chosen->run(parsed.settings, &parsed.call, error);
    arguments_release(&parsed);
    return status;
}

static ltve_status dispatch(int argc, char **argv, ltve_error *error)
{
    if (argc < 2)
        return FAIL(error, LTVE_USAGE, "no command given; `ltve --help` lists them");
    if (strcmp(argv[1], "--version") == 0) {
        printf("ltve %s\n", LTVE_VERSION);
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
        return run_command(chosen, argc, argv, error);
    help_command(chosen);
    return LTVE_OK;
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    handle_signals();
    ltve_error error = {0};
    ltve_status status = dispatch(argc, argv, &error);
    if (status == LTVE_OK && fflush(stdout) != 0)
        status = FAIL(&error, LTVE_IO, "cannot write to standard output");
    console_clear();
    if (status == LTVE_OK)
        return 0;
    fprintf(stderr, "ltve: %s\n", error.message);
    /* After a failed write, HDF5's exit handler crashes on the file that it could not close. */
    if (status == LTVE_IO)
        _exit(1);
    return status == LTVE_USAGE ? 2 : 1;
}
