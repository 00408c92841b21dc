#include "fetch/sources/erddap_info.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/text_file.h"

#define NO_FILE (-1) /* an ncid in which no attribute is ever found */

enum { ROW_TYPE, VARIABLE_NAME, ATTRIBUTE_NAME, DATA_TYPE, VALUE };

static const json_t *rows_of(const erddap_info *info)
{
    return json_object_get(json_object_get(info->document, "table"), "rows");
}

static const char *cell(const json_t *row, size_t column)
{
    return or_blank(json_string_value(json_array_get(row, column)));
}

const char *erddap_info_attribute(const erddap_info *info, const variable *owner, const char *name)
{
    /* A variable's attributes follow its own row, whose number is its id. */
    for (size_t i = (size_t)owner->id + 1;; i++) {
        const json_t *row = json_array_get(rows_of(info), i);
        if (strcmp(cell(row, ROW_TYPE), "attribute") != 0)
            return "";
        if (strcmp(cell(row, ATTRIBUTE_NAME), name) == 0)
            return cell(row, VALUE);
    }
}

static label keyword(const erddap_info *info, const variable *owner, const char *name)
{
    label value;
    (void)snprintf(value.text, sizeof value.text, "%s", erddap_info_attribute(info, owner, name));
    return value;
}

static ltve_status add_variable(erddap_info *info, size_t row, const char *name, bool is_axis,
                                ltve_error *error)
{
    catalog *contents = &info->contents;
    if (!*name || name[strspn(name, ERDDAP_NAME_LETTERS)])
        return FAIL(error, LTVE_NETWORK, "'%.80s' is no name for a variable", name);
    if (is_axis && (info->axis_count < contents->count || info->axis_count == MAX_RANK ||
                    strlen(name) >= sizeof(label)))
        return FAIL(error, LTVE_NETWORK, "the axis %.80s is out of place", name);
    if (strlen(name) >= sizeof(label))
        return LTVE_OK;
    if (!ARRAY_RESERVE(contents->variables, info->capacity, contents->count + 1))
        return FAIL_MEMORY(error);
    variable *entry = &contents->variables[contents->count++];
    *entry = (variable){.id = (int)row, .rank = is_axis ? 1 : (int)info->axis_count};
    for (int i = 0; i < entry->rank; i++)
        entry->dimensions[i] = is_axis ? (int)info->axis_count++ : i;
    (void)snprintf(entry->name.text, sizeof entry->name.text, "%s", name);
    entry->standard_name = keyword(info, entry, "standard_name");
    entry->units = keyword(info, entry, "units");
    entry->axis = keyword(info, entry, "axis");
    entry->positive = keyword(info, entry, "positive");
    return LTVE_OK;
}

ltve_status erddap_info_parse(const char *bytes, size_t length, erddap_info *info,
                              ltve_error *error)
{
    *info = (erddap_info){.contents.ncid = NO_FILE};
    char *text = NULL; /* titles may hold Latin-1, which JSON may not */
    if (text_decode(bytes, length, &text, error) == LTVE_OK)
        info->document = json_loads(text, 0, NULL);
    free(text);
    if (!info->document)
        return FAIL(error, LTVE_NETWORK, "it is not valid JSON");
    for (size_t i = 0; i < json_array_size(rows_of(info)); i++) {
        const json_t *row = json_array_get(rows_of(info), i);
        bool is_axis = strcmp(cell(row, ROW_TYPE), "dimension") == 0;
        if (is_axis || strcmp(cell(row, ROW_TYPE), "variable") == 0)
            TRY(add_variable(info, i, cell(row, VARIABLE_NAME), is_axis, error));
    }
    return info->axis_count ? LTVE_OK : FAIL(error, LTVE_NETWORK, "it describes no grid");
}

void erddap_info_release(erddap_info *info)
{
    json_decref(info->document);
    free(info->contents.variables);
    *info = (erddap_info){0};
}
