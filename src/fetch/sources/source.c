#include "fetch/sources/source.h"

#include <stdlib.h>
#include <string.h>

#include "fetch/file_name.h"
#include "grid/frame_times.h"
#include "netcdf/access.h"

extern const data_source noaa_altimetry, oscar_v1, oscar_v2_final, oscar_v2_interim, oscar_v2_nrt,
    any_erddap_dataset;

static const data_source *const sources[] = {
    &noaa_altimetry, &oscar_v1, &oscar_v2_final, &oscar_v2_interim, &oscar_v2_nrt,
};

ltve_status source_find(const char *name, const data_source **found, ltve_error *error)
{
    *found = &any_erddap_dataset;
    if (strchr(name, '/'))
        return LTVE_OK;
    const char *names[COUNT_OF(sources)];
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        names[i] = sources[i]->name;
    size_t index = 0;
    TRY(choose_name("source", name, names, COUNT_OF(names), &index, error));
    *found = sources[index];
    return LTVE_OK;
}

double source_interval(const data_source *source, const double *times, size_t count)
{
    return source->interval > 0 ? source->interval : usual_interval(times, count);
}

ltve_status product_open(const data_source *source, http_client *client, const settings *options,
                         product *opened, ltve_error *error)
{
    *opened = (product){.source = source};
    if (source->name && !(opened->name = strdup(source->name)))
        return FAIL_MEMORY(error);
    if (source->file_prefix &&
        (!(opened->file_prefix = strdup(source->file_prefix)) ||
         !text_list_add(&opened->variables, "u") || !text_list_add(&opened->variables, "v")))
        return FAIL_MEMORY(error);
    return source->open(opened, client, options, error);
}

void product_release(product *opened)
{
    free(opened->name);
    free(opened->address);
    free(opened->file_prefix);
    free(opened->file_suffix);
    free(opened->grid.longitude.nodes);
    free(opened->grid.latitude.nodes);
    text_list_release(&opened->variables);
    text_list_release(&opened->cuts);
    *opened = (product){0};
}

char *product_file_name(const product *self, const grid_subset *subset, double time)
{
    return text_format("%s%s%s%s.nc", self->file_prefix,
                       file_name_time(time, !self->source->file_prefix).text,
                       subset_tag(subset).text, self->file_suffix ? self->file_suffix : "");
}

static bool is_tag(const char *text)
{
    return strncmp(text, SUBSET_TAG_START, strlen(SUBSET_TAG_START)) == 0;
}

frame_name frame_name_read(const char *name)
{
    double time = 0;
    const char *rest = NULL;
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        const char *prefix = sources[i]->file_prefix;
        if (prefix && strncmp(name, prefix, strlen(prefix)) == 0 &&
            (rest = file_name_read_time(name + strlen(prefix), false, &time)))
            return (frame_name){strlen(prefix), time, is_tag(rest) ? rest : ""};
    }
    for (const char *mark = name; (mark = strchr(mark, '_'));)
        if ((rest = file_name_read_time(++mark, true, &time)) && is_tag(rest))
            return (frame_name){(size_t)(mark - name), time, rest};
    return (frame_name){.tag = ""};
}

bool product_names(const product *self, const char *name)
{
    size_t length = strlen(self->file_prefix);
    return frame_name_read(name).prefix_length == length &&
           strncmp(name, self->file_prefix, length) == 0 && netcdf_name_ending(name);
}
