#include "cli/arguments.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `--duration 50 days`, typed without quotes. */
static bool set_with_unit(settings *options, const setting *row, const char *value,
                          const char *next)
{
    if (!next || !isalpha((unsigned char)next[0]) ||
        (row->kind != KIND_DURATION && row->kind != KIND_DISTANCE))
        return false;
    ltve_error ignored;
    char *text = text_format("%s %s", value, next);
    bool valid = text && settings_set(options, row, text, &ignored) == LTVE_OK;
    free(text);
    return valid;
}

/* Reads the option at **cursor and leaves the cursor on the last argument that it used. */
static ltve_status take_option(char ***cursor, invocation *call, ltve_error *error)
{
    label name;
    const char *equals = strchr(**cursor, '=');
    snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(**cursor, "="), **cursor);
    const setting *row = NULL;
    TRY(setting_find(name.text, call->chosen->bit, &row, error));
    if (row->kind == KIND_SWITCH)
        return equals ? FAIL(error, LTVE_USAGE, "%s: it takes no value", setting_option(row).text)
                      : settings_set(&call->options, row, "yes", error);
    const char *value = equals ? equals + 1 : *++*cursor;
    if (!value || (!equals && strncmp(value, "--", 2) == 0))
        return FAIL(error, LTVE_USAGE, "%s needs a value", setting_option(row).text);
    if (!set_with_unit(&call->options, row, value, (*cursor)[1]))
        return settings_set(&call->options, row, value, error);
    ++*cursor;
    return LTVE_OK;
}

ltve_status arguments_parse(char **words, invocation *call, bool *help, ltve_error *error)
{
    bool options_ended = false;
    *help = false;
    for (char **cursor = words; *cursor && !*help; cursor++) {
        if (options_ended || (*cursor)[0] != '-')
            TRY(text_list_add(&call->inputs, *cursor) ? LTVE_OK : FAIL_MEMORY(error));
        else if (strcmp(*cursor, "--") == 0)
            options_ended = true;
        else if (strcmp(*cursor, "--help") == 0 || strcmp(*cursor, "-h") == 0)
            *help = true;
        else
            TRY(take_option(&cursor, call, error));
    }
    return LTVE_OK;
}
