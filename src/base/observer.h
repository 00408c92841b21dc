/* How long work tells its caller what is happening. Every function accepts a NULL observer. */
#ifndef LTVE_BASE_OBSERVER_H
#define LTVE_BASE_OBSERVER_H

#include <stdbool.h>

#include "base/error.h"

/* Callbacks may be NULL. Callers make sure that two never run at once. */
typedef struct {
    bool (*progress)(void *context, const char *task, double fraction); /* false cancels */
    void (*note)(void *context, const char *line);
    void *context;
} observer;

/* fraction runs from 0 to 1. Gives LTVE_CANCELLED if the callback asks to stop. */
ltve_status observer_progress(const observer *watcher, const char *task, double fraction,
                              ltve_error *error);

/* One line about a choice that was made, such as which variables were taken. */
void observer_note(const observer *watcher, const char *format, ...) PRINTF_LIKE(2);

#endif
