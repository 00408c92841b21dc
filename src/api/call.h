/* What every public function does on the way in and out. */
#ifndef LTVE_API_CALL_H
#define LTVE_API_CALL_H

#include <locale.h>

#include "base/error.h"

typedef struct {
    ltve_error error; /* callers may pass none of their own */
    locale_t plain, callers;
} api_call;

/* Between these, the thread reads and writes numbers with a point, whatever the host's locale. */
void api_enter(api_call *call);
ltve_status api_leave(api_call *call, ltve_status status, ltve_error *error);

/* Copies a caller's struct, of whichever version, into this version's. `first_size` is its size in
 * the first release. Members that the caller's lacks are zero, as are all if `given` is NULL. */
ltve_status api_read_struct(const void *given, size_t first_size, void *known, size_t known_size,
                            ltve_error *error);

#define SIZE_THROUGH(type, member) (offsetof(type, member) + sizeof(((type *)NULL)->member))

#endif
