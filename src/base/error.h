/* Reporting failures to the caller. The library never prints, exits or aborts. */
#ifndef LTVE_BASE_ERROR_H
#define LTVE_BASE_ERROR_H

#include <ltve/ltve.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Control characters are replaced, so that text from a file cannot break the line. */
void error_set(ltve_error *error, ltve_status status, const char *format, ...) PRINTF_LIKE(3);

/* Puts "<context>: " before the message and returns the error's status. */
ltve_status error_prefix(ltve_error *error, const char *format, ...) PRINTF_LIKE(2);

/* Records a failure and evaluates to its status. A macro, so that analysers see the value. */
#define FAIL(error, status, ...) (error_set((error), (status), __VA_ARGS__), (status))
#define FAIL_MEMORY(error) FAIL(error, LTVE_TOO_LARGE, "out of memory")

/* Returns a failing status at once. Only for functions that hold nothing to release. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        ltve_status tried_ = (call);                                                               \
        if (tried_ != LTVE_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

#endif
