/* Help texts, on standard output. */
#ifndef LTVE_CLI_HELP_H
#define LTVE_CLI_HELP_H

#include "commands/command.h"

void help_overview(void);
void help_command(const command *chosen);

#endif
