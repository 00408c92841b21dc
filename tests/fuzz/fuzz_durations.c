/* A duration or distance that is accepted is finite, and a resolved duration is never zero. */
#include <math.h>

#include "base/parse.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = input_text(data, size);
    ltve_error error = {0};
    quantity typed;
    if (succeeded(parse_distance(text, &typed, &error), &error))
        REQUIRE(typed.given && isfinite(typed.value));
    if (succeeded(parse_duration(text, &typed, &error), &error)) {
        calendar_kind calendar = typed.has_unit ? CALENDAR_STANDARD : CALENDAR_NONE;
        double length = NAN;
        if (succeeded(duration_resolve(typed, calendar, "--duration", &length, &error), &error))
            REQUIRE(isnormal(length) && label_seconds(length).text[0]);
    }
    size_t count = 0;
    if (succeeded(parse_count(text, &count, &error), &error))
        REQUIRE(count >= 1);
    free(text);
    return 0;
}
