/* Whatever ERDDAP sends, a name that is accepted is safe in a URL and a file's name. */
#include "fetch/sources/erddap_info.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    erddap_info info;
    ltve_error error = {0};
    bool parsed = succeeded(erddap_info_parse((const char *)data, size, &info, &error), &error);
    for (size_t i = 0; parsed && i < info.contents.count; i++) {
        const variable *entry = &info.contents.variables[i];
        REQUIRE(entry->name.text[0] && !strpbrk(entry->name.text, "/.&?[,\n"));
        REQUIRE(entry->rank == (i < info.axis_count ? 1 : (int)info.axis_count));
        REQUIRE(erddap_info_attribute(&info, entry, "units") != NULL);
    }
    erddap_info_release(&info);
    return 0;
}
