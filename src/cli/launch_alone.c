#include "cli/launch.h"

#include <stdio.h>

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI's launch changes them */
const process_team *launch_begin(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    return NULL;
}

void launch_end(void)
{
}

void launch_fail(const char *message, int exit_status)
{
    (void)exit_status;
    fprintf(stderr, "ltve: %s\n", message);
}
