/* Progress and notes on standard error: a bar on a terminal, plain lines elsewhere. */
#ifndef LTVE_CLI_CONSOLE_H
#define LTVE_CLI_CONSOLE_H

#include "base/observer.h"

const observer *console_observer(void);

/* Takes the bar off the screen, ahead of other output. */
void console_clear(void);

#endif
