/* How the process starts and ends: by itself in `ltve`, or as one rank in `ltve-mpi`. This is all
 * that differs between the two programs. */
#ifndef LTVE_CLI_LAUNCH_H
#define LTVE_CLI_LAUNCH_H

#include "pipeline/stages.h"

const process_team *launch_begin(int *argc, char ***argv); /* NULL for a lone process */
void launch_end(void);

/* Prints the message, and ends the other ranks if there are any. */
void launch_fail(const char *message, int exit_status);

#endif
