#include "base/observer.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

ltve_status observer_progress(const observer *watcher, const char *task, double fraction,
                              ltve_error *error)
{
    if (watcher && watcher->progress && !watcher->progress(watcher->context, task, fraction))
        return FAIL(error, LTVE_CANCELLED, "cancelled");
    return LTVE_OK;
}

void observer_note(const observer *watcher, const char *format, ...)
{
    if (!watcher || !watcher->note)
        return;
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    text_make_printable(line);
    watcher->note(watcher->context, line);
}
