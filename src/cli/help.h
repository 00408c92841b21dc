/* Help texts, on standard output. */
#ifndef LTVE_CLI_HELP_H
#define LTVE_CLI_HELP_H

#include "cli/command.h"

void help_overview(const command *const *commands, size_t count);
void help_command(const command *chosen);

#endif
