/* Any header is judged quickly and within bounds, and its size is a number. */
#include <math.h>

#include "netcdf/classic_header.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *file = size ? fmemopen((void *)data, size, "rb") : NULL;
    if (!file)
        return 0;
    double needed = NAN;
    if (classic_needed_size(file, (double)size, &needed))
        REQUIRE(isfinite(needed) && needed >= 0);
    fclose(file);
    return 0;
}
