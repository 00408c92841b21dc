/* Whatever CMR sends, a granule that is accepted has a name that stays inside its folder. */
#include "fetch/sources/cmr_reply.h"
#include "target.h"

static void check_granule(const granule *item)
{
    REQUIRE(item->url && item->name);
    REQUIRE(item->name[0] && item->name[0] != '.' && !strpbrk(item->name, "/\\\n"));
    REQUIRE(item->bytes >= 0 && item->rough_bytes >= 0);
    REQUIRE(!item->sum.algorithm[0] == !item->sum.hex[0]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    granule_list list = {0};
    size_t hits = 0;
    ltve_error error = {0};
    if (succeeded(cmr_parse_reply((const char *)data, size, &list, &hits, &error), &error))
        for (size_t i = 0; i < list.count; i++)
            check_granule(&list.items[i]);
    granules_release(&list);
    return 0;
}
