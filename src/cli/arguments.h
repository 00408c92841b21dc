/* From the words of a command line to an invocation. */
#ifndef LTVE_CLI_ARGUMENTS_H
#define LTVE_CLI_ARGUMENTS_H

#include "commands/command.h"

/* `words` follow the command's name, and end with NULL. Reading stops at --help. */
ltve_status arguments_parse(char **words, invocation *call, bool *help, ltve_error *error);

#endif
