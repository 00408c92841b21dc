/* Whatever a table holds, its stations have printable names and positions on the globe. */
#include <math.h>

#include "base/text_file.h"
#include "stations/table.h"
#include "target.h"

static void check_station(const station *item, space_kind space)
{
    REQUIRE(item->name[0] && strlen(item->name) <= LONGEST_STATION_NAME);
    REQUIRE(!strpbrk(item->name, "\r\n\t\x1b"));
    REQUIRE(isfinite(item->x) && isfinite(item->y));
    REQUIRE(space != SPACE_SPHERE || (fabs(item->x) <= 360 && fabs(item->y) <= 90));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = NULL;
    ltve_error error = {0};
    if (!succeeded(text_decode((const char *)data, size, &text, &error), &error))
        return 0;
    for (space_kind space = SPACE_SPHERE; space <= SPACE_METRES; space++) {
        station_table table;
        if (succeeded(station_table_parse(text, space, &table, &error), &error))
            for (size_t i = 0; i < table.count; i++)
                check_station(&table.items[i], space);
        else
            REQUIRE(strstr(error.message, "line "));
        station_table_release(&table);
    }
    free(text);
    return 0;
}
