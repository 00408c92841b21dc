#include "workflow/variables.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"

enum { DEEPEST = 16 }; /* references within references; any more is a loop */

const setting *variable_setting(const char *name)
{
    EACH_SETTING (row)
        if (name[0] && strcmp(setting_variable(row).text, name) == 0)
            return row;
    return NULL;
}

const variable *variables_find(const variable_set *set, const char *name)
{
    for (size_t i = 0; i < set->count; i++)
        if (strcmp(set->items[i].name, name) == 0)
            return &set->items[i];
    return NULL;
}

/* Names such as START and DOMAIN are common in the environment, so settings never come from it. */
static const char *from_environment(const char *name)
{
    return variable_setting(name) ? NULL : getenv(name);
}

static void append_outside_value(const char *name, text_buffer *text)
{
    char *folder = strcmp(name, "CURDIR") == 0 ? getcwd(NULL, 0) : NULL;
    const char *value = folder ? folder : from_environment(name);
    text_append(text, "%s", value ? value : "");
    free(folder);
}

/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it */
static ltve_status expand(const variable_set *set, const char *value, const char *place,
                          size_t depth, text_buffer *text, ltve_error *error)
{
    for (const char *dollar; (dollar = strchr(value, '$'));) {
        text_append(text, "%.*s", (int)(dollar - value) + (dollar[1] == '$'), value);
        value = dollar + 2;
        if (dollar[1] == '$')
            continue;
        size_t length = dollar[1] == '(' || dollar[1] == '{' ? strcspn(value, ")} \t$:") : 0;
        if (!length || value[length] != (dollar[1] == '(' ? ')' : '}'))
            return FAIL(error, LTVE_USAGE, "%s: write $(NAME) for a variable, or $$ for a $",
                        place);
        char name[256];
        snprintf(name, sizeof name, "%.*s", (int)length, value);
        const variable *used = variables_find(set, name);
        value += length + 1;
        if (depth == DEEPEST)
            return FAIL(error, LTVE_USAGE, "%s: %s refers to itself", place, name);
        if (!used)
            append_outside_value(name, text);
        else if (used->literal)
            text_append(text, "%s", text_of(&used->value));
        else
            TRY(expand(set, text_of(&used->value), used->place, depth + 1, text, error));
    }
    text_append(text, "%s", value);
    return text->failed ? FAIL_MEMORY(error) : LTVE_OK;
}

ltve_status variables_append_value(const variable_set *set, const variable *item, text_buffer *text,
                                   ltve_error *error)
{
    if (!item->literal)
        return expand(set, text_of(&item->value), item->place, 0, text, error);
    text_append(text, "%s", text_of(&item->value));
    return text->failed ? FAIL_MEMORY(error) : LTVE_OK;
}

static void release_variable(variable *item)
{
    free(item->name);
    free(item->place);
    text_release(&item->value);
}

ltve_status variables_assign(variable_set *set, const char *name, char sign, const char *value,
                             const char *place, ltve_error *error)
{
    if (place)
        text_append(&set->as_written, "%s\n", value);
    if (!ARRAY_RESERVE(set->items, set->capacity, set->count + 1))
        return FAIL_MEMORY(error);
    variable *old = (variable *)variables_find(set, name);
    if ((old && place && !old->place) || (sign == '?' && (old || from_environment(name))))
        return LTVE_OK;
    bool adding = old && sign == '+';
    variable item = {.name = strdup(name),
                     .place = place ? strdup(place) : NULL,
                     .literal = adding ? old->literal : sign == ':' || !place};
    if (adding && old->value.length)
        text_append(&item.value, "%s ", text_of(&old->value));
    ltve_status status = LTVE_OK;
    if (item.literal && place)
        status = expand(set, value, place, 0, &item.value, error);
    else
        text_append(&item.value, "%s", value);
    if (status == LTVE_OK && (!item.name || (place && !item.place) || item.value.failed))
        status = FAIL_MEMORY(error);
    if (status != LTVE_OK || old)
        release_variable(status == LTVE_OK ? old : &item);
    if (status == LTVE_OK)
        *(old ? old : &set->items[set->count++]) = item;
    return status;
}

bool variables_use(const variable_set *set, const char *name)
{
    const char *text = text_of(&set->as_written);
    size_t length = strlen(name);
    for (; (text = strchr(text, '$')); text++)
        if ((text[1] == '(' || text[1] == '{') && strncmp(text + 2, name, length) == 0 &&
            strchr(")}", text[2 + length]))
            return true;
    return false;
}

void variables_release(variable_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        release_variable(&set->items[i]);
    free(set->items);
    text_release(&set->as_written);
}
