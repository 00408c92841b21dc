/* From argv to a command's settings. */
#ifndef LTVE_CLI_ARGUMENTS_H
#define LTVE_CLI_ARGUMENTS_H

#include "cli/command.h"

typedef struct {
    const command *chosen;
    void *settings;
    invocation call;
    bool quiet, help;
} parsed_arguments;

/* argv[0] is the program and argv[1] the command. Release `parsed` whatever the result. */
ltve_status arguments_parse(const command *chosen, int argc, char **argv, parsed_arguments *parsed,
                            ltve_error *error);
void arguments_release(parsed_arguments *parsed);

#endif
