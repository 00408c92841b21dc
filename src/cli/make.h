/* What the rules in mk/stages.mk hand over:
 *
 *     ltve --make MODE FLAGS HOME PYTHON [TARGET | NAME=VALUE]...
 *
 * MODE `plan` prints the commands that are due, `run` runs them, and `inputs` prints the shell's
 * words for INPUT. Those that print do so for make's $(shell): %n stands for a line's end and %p
 * for %, and an answer that ends in %e is a failure's message. FLAGS are make's, of which B and s
 * count. */
#ifndef LTVE_CLI_MAKE_H
#define LTVE_CLI_MAKE_H

#include "base/error.h"

ltve_status make_hand_over(int argc, char **argv, ltve_error *error);

#endif
