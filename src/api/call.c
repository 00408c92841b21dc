#include "api/call.h"

#include <string.h>

#include "base/sizes.h"

#define LARGEST_STRUCT 4096 /* bytes; a larger size is an uninitialised one */

const char *ltve_version(void)
{
    return LTVE_VERSION;
}

const char *ltve_status_text(ltve_status status)
{
    static const char *const texts[] = {[LTVE_OK] = "success",
                                        [LTVE_USAGE] = "wrong argument or option",
                                        [LTVE_BAD_INPUT] = "unusable input",
                                        [LTVE_IO] = "cannot read or write a file",
                                        [LTVE_TOO_LARGE] = "too large",
                                        [LTVE_NETWORK] = "download failed",
                                        [LTVE_CANCELLED] = "cancelled"};
    return (size_t)status < COUNT_OF(texts) ? texts[status] : "unknown status";
}

void ltve_init(void *structure, size_t size)
{
    memset(structure, 0, size);
    memcpy(structure, &size, sizeof size);
}

void api_enter(api_call *call)
{
    call->error.status = LTVE_OK;
    call->plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    call->callers = uselocale(call->plain);
}

ltve_status api_leave(api_call *call, ltve_status status, ltve_error *error)
{
    uselocale(call->callers);
    if (call->plain)
        freelocale(call->plain);
    if (status != LTVE_OK && error)
        *error = call->error;
    return status;
}

ltve_status api_read_struct(const void *given, size_t first_size, void *known, size_t known_size,
                            ltve_error *error)
{
    memset(known, 0, known_size);
    if (!given)
        return LTVE_OK;
    size_t size = *(const size_t *)given;
    if (size < first_size || size > LARGEST_STRUCT)
        return FAIL(error, LTVE_USAGE, "a struct has a size of %zu; pass it to LTVE_INIT first",
                    size);
    for (size_t i = known_size; i < size; i++)
        if (((const unsigned char *)given)[i])
            return FAIL(error, LTVE_USAGE,
                        "an option is set that libltve " LTVE_VERSION " does not have");
    memcpy(known, given, smaller_size(size, known_size));
    return LTVE_OK;
}
