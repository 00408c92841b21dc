/* A box that is accepted is finite and not empty, and on the sphere it fits the globe. */
#include <math.h>

#include "base/parse.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = input_text(data, size);
    ltve_error error = {0};
    optional_box typed;
    bool parsed = succeeded(parse_box(text, &typed, &error), &error);
    for (space_kind space = 0; parsed && space <= SPACE_UNITLESS; space++) {
        box area;
        if (!succeeded(box_resolve(typed.value, space, "--region", &area, &error), &error))
            continue;
        double width = area.east - area.west, height = area.north - area.south;
        REQUIRE(isfinite(width) && width > 0 && isfinite(height) && height > 0);
        if (space == SPACE_SPHERE)
            REQUIRE(width < 360.001 && area.south >= -90 && area.north <= 90);
    }
    free(text);
    return 0;
}
