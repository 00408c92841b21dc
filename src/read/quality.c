#include "read/quality.h"

#include <stdlib.h>

#include "netcdf/access.h"
#include "netcdf/attributes.h"

static int position_like(const variable *flag, const variable *field, int position)
{
    return position < 0 ? -1 : dimension_position(flag, field->dimensions[position]);
}

/* Lays a flag out like its velocity. False unless it is of each node, or else of whole frames. */
static bool lay_out(const catalog *file, const variable *flag, const variable *field, layer *check)
{
    for (int i = 0; i < flag->rank; i++)
        if (dimension_position(field, flag->dimensions[i]) < 0 &&
            dimension_length(file, flag->dimensions[i]) != 1)
            return false;
    check->x_position = position_like(flag, field, check->x_position);
    check->y_position = position_like(flag, field, check->y_position);
    check->time_position = position_like(flag, field, check->time_position);
    check->level_position = position_like(flag, field, check->level_position);
    check->version_position = position_like(flag, field, check->version_position);
    check->version_count = check->version_position < 0 ? 1 : check->version_count;
    return (check->x_position < 0) == (check->y_position < 0);
}

static bool is_linked(const layer *source, const layer *check)
{
    for (const layer *owner = source; owner && owner->file == source->file; owner = owner->next)
        for (const layer *known = owner->checks; known; known = known->next)
            if (known->varid == check->varid)
                return true;
    return false;
}

static ltve_status link_one(const visit *at, const char *name, const variable *field, layer *source,
                            ltve_error *error)
{
    const variable *flag = catalog_find(&at->file, name);
    layer check = *source;
    if (!flag ||
        !quality_flag_read(&at->file, flag, is_among(at->options->quality, "strict"),
                           &check.marks) ||
        !lay_out(&at->file, flag, field, &check)) {
        if (names_quality_flag(name))
            judgement_add(&at->found->judged, "quality",
                          "%s names the flag %s, which is not used: %s", field->name.text, name,
                          flag ? "it does not say which nodes fail"
                               : "the file holds no such numbers");
        return LTVE_OK;
    }
    TRY(layer_describe(&at->file, flag, &check, error));
    if (is_linked(source, &check))
        return LTVE_OK;
    check.rules = packing_without_range(check.rules);
    check.checks = NULL;
    check.next = source->checks;
    layer *kept = malloc(sizeof *kept);
    if (!kept)
        return FAIL_MEMORY(error);
    *kept = check;
    source->checks = kept;
    text_buffer *names = &at->found->check_names;
    if (!is_among(flag->name.text, text_of(names)))
        text_append(names, "%s%s", names->length ? " " : "", flag->name.text);
    return LTVE_OK;
}

ltve_status quality_link(const visit *at, const variable *field, layer *source, ltve_error *error)
{
    if (is_among(at->options->quality, "ignore"))
        return LTVE_OK;
    char *names = attribute_text(at->file.ncid, field->id, "ancillary_variables"), *rest = NULL;
    ltve_status status = LTVE_OK;
    for (const char *name = names ? strtok_r(names, " ,", &rest) : NULL; name && status == LTVE_OK;
         name = strtok_r(NULL, " ,", &rest))
        status = link_one(at, name, field, source, error);
    free(names);
    return status;
}

void quality_count(survey *found, size_t frame, int direction, size_t vectors, size_t failed)
{
    netcdf_lock();
    check_count *seen = &found->checked[frame * COMPONENT_COUNT + (size_t)direction];
    if (vectors > seen->vectors) {
        found->vectors_checked += vectors - seen->vectors;
        found->vectors_failed += failed - seen->failed;
        *seen = (check_count){vectors, failed};
    }
    judgement_add(
        &found->judged, "quality",
        "%zu of the %zu vectors read fail their flags and are gaps (%.200s); see --quality",
        found->vectors_failed, found->vectors_checked, text_of(&found->check_names));
    netcdf_unlock();
}
