/* Whatever CMR sends, a granule that is accepted has a name that stays inside its folder. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "fetch/cmr_reply.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool is_sound(const granule *item)
{
    return item->url && item->name && item->name[0] && item->name[0] != '.' &&
           !strpbrk(item->name, "/\\\n") && item->bytes >= 0 && item->rough_bytes >= 0 &&
           !item->sum.algorithm[0] == !item->sum.hex[0];
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    granule_list list = {0};
    size_t hits = 0;
    ltve_error error = {0};
    if (cmr_parse_reply((const char *)data, size, &list, &hits, &error) == LTVE_OK) {
        for (size_t i = 0; i < list.count; i++)
            if (!is_sound(&list.items[i]))
                abort();
    } else if (!error.message[0] || strchr(error.message, '\n')) {
        abort();
    }
    granules_release(&list);
    return 0;
}
