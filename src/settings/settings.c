/* The values of settings. */
#include "settings/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHOICES = 8 };

typedef union {
    bool on;
    const char *text;
    size_t count;
    optional_number number;
    optional_box area;
    quantity amount;
    moment when;
} any_value;

static ltve_status parse_switch(const char *text, bool *on, ltve_error *error)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    size_t index = 0;
    if (choose_name("", text, words, COUNT_OF(words), &index, error) != LTVE_OK)
        return FAIL(error, LTVE_USAGE, "it must be yes or no, not '%s'", text);
    *on = index % 2;
    return LTVE_OK;
}

/* Respells `text` as the placeholder does. */
static ltve_status require_choice(const setting *row, char *text, ltve_error *error)
{
    label list, kind;
    snprintf(list.text, sizeof list.text, "%s", row->placeholder);
    snprintf(kind.text, sizeof kind.text, "%.50s value", setting_option(row).text);
    const char *choices[MOST_CHOICES];
    size_t count = 0, index = 0;
    for (char *rest = list.text; rest && count < MOST_CHOICES;)
        choices[count++] = strsep(&rest, "|");
    TRY(choose_name(kind.text, text, choices, count, &index, error));
    memcpy(text, choices[index], strlen(text) + 1);
    return LTVE_OK;
}

static ltve_status parse_value(setting_kind kind, const char *text, any_value *value,
                               ltve_error *error)
{
    switch (kind) {
    case KIND_SWITCH:
        return parse_switch(text, &value->on, error);
    case KIND_COUNT:
    case KIND_WHOLE:
        return parse_whole(text, kind == KIND_COUNT, &value->count, error);
    case KIND_NUMBER:
        return parse_number(text, &value->number, error);
    case KIND_BOX:
        return parse_box(text, &value->area, error);
    case KIND_DURATION:
        return parse_duration(text, &value->amount, error);
    case KIND_DISTANCE:
        return parse_distance(text, &value->amount, error);
    case KIND_MOMENT:
        return parse_moment(text, &value->when, error);
    default:
        value->text = text;
        return *text ? LTVE_OK : FAIL(error, LTVE_USAGE, "the value is empty");
    }
}

static void store(settings *options, const setting *row, const any_value *value)
{
    static const size_t sizes[SETTING_COUNT] = {
#define SETTING(name, kind, ...) sizeof(VALUE_##kind),
#include "settings/table.h"
#undef SETTING
    };
    size_t index = (size_t)(row - setting_table);
    const void *source = row->kind == KIND_TEXT_LIST ? (const void *)&options->typed[index] : value;
    memcpy((char *)options + row->offset, source, sizes[index]);
}

static void store_default(settings *options, const setting *row)
{
    any_value value;
    ltve_error unused;
    memset(&value, 0, sizeof value);
    if (row->usual)
        parse_value(row->kind, row->usual, &value, &unused);
    if (row->kind >= KIND_NUMBER) /* these all begin with `given` */
        value.number.given = false;
    store(options, row, &value);
}

settings settings_defaults(void)
{
    settings options = {0};
    EACH_SETTING (row)
        store_default(&options, row);
    return options;
}

void settings_release(settings *options)
{
    for (size_t i = 0; i < SETTING_COUNT; i++)
        text_list_release(&options->typed[i]);
}

static ltve_status check_text(const setting *row, char *text, any_value *value, ltve_error *error)
{
    if (row->kind == KIND_CHOICE)
        TRY(require_choice(row, text, error));
    if (parse_value(row->kind, text, value, error) != LTVE_OK)
        return error_prefix(error, "%s", setting_option(row).text);
    return LTVE_OK;
}

ltve_status settings_set(settings *options, const setting *row, const char *text, ltve_error *error)
{
    text_list *typed = &options->typed[row - setting_table];
    if (!text) {
        text_list_release(typed);
        store_default(options, row);
        return LTVE_OK;
    }
    if (!text_list_add(typed, text))
        return FAIL_MEMORY(error);
    any_value value;
    memset(&value, 0, sizeof value);
    char *copy = (char *)typed->items[typed->count - 1];
    ltve_status status = check_text(row, copy, &value, error);
    if (status != LTVE_OK) {
        free(copy);
        typed->count--;
    } else if (row->kind != KIND_TEXT_LIST && typed->count > 1) {
        free((void *)typed->items[0]);
        typed->items[0] = typed->items[--typed->count];
    }
    if (status == LTVE_OK || row->kind == KIND_TEXT_LIST)
        store(options, row, &value);
    return status;
}

bool settings_given(const settings *options, const setting *row)
{
    if (row->kind == KIND_SWITCH || row->kind >= KIND_NUMBER)
        return *(const bool *)settings_value(options, row);
    return options->typed[row - setting_table].count > 0;
}

bool settings_displaced(const settings *options, const setting *row)
{
    EACH_SETTING (other)
        if (other != row && other->one_of && row->one_of && !strcmp(other->one_of, row->one_of) &&
            settings_given(options, other))
            return true;
    return false;
}

void settings_append_option(const settings *options, const setting *row, text_buffer *line)
{
    const text_list *typed = &options->typed[row - setting_table];
    for (size_t i = 0; i < typed->count && settings_given(options, row); i++) {
        if (row->letter && row->kind != KIND_SWITCH)
            text_append(line, " -%c", row->letter);
        else
            text_append(line, " %s", setting_option(row).text);
        if (row->kind != KIND_SWITCH)
            text_append_word(line, typed->items[i]);
    }
}
