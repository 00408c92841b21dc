#include "fetch/sources/source.h"

#include <string.h>
#include <strings.h>

#include "fetch/file_name.h"

extern const data_source oscar_v1, oscar_v2_final, oscar_v2_interim, oscar_v2_nrt;

static const data_source *const sources[] = {
    &oscar_v1,
    &oscar_v2_final,
    &oscar_v2_interim,
    &oscar_v2_nrt,
};

ltve_status source_find(const char *name, const data_source **found, ltve_error *error)
{
    const char *names[COUNT_OF(sources)];
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        names[i] = sources[i]->name;
        if (strcasecmp(name, names[i]) == 0) {
            *found = sources[i];
            return LTVE_OK;
        }
    }
    return fail_unknown(error, "source", name, names, COUNT_OF(names));
}

const data_source *source_of_file(const char *file_name)
{
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        size_t length = strlen(sources[i]->file_prefix);
        double day = 0;
        if (strncmp(file_name, sources[i]->file_prefix, length) == 0 &&
            file_name_read_day(file_name + length, &day))
            return sources[i];
    }
    return NULL;
}
