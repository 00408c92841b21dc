#include "cli/arguments.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/parse.h"
#include "base/text.h"

enum { MOST_OPTIONS = 64 };

/* An option and the place where its value goes. */
typedef struct {
    const char *name;
    option_type type;
    void *target;
} binding;

static size_t bind_options(parsed_arguments *parsed, binding bindings[MOST_OPTIONS])
{
    size_t count = 0;
    for (const option_group *group = parsed->chosen->groups; group && group->title; group++)
        for (const option *entry = group->options; entry->name; entry++)
            bindings[count++] = (binding){entry->name, entry->type,
                                          (char *)parsed->settings + group->offset + entry->offset};
    if (parsed->chosen->output_help)
        bindings[count++] = (binding){"--output", OPTION_TEXT, (void *)&parsed->call.output};
    bindings[count++] = (binding){"--quiet", OPTION_SWITCH, &parsed->quiet};
    bindings[count++] = (binding){"--help", OPTION_SWITCH, &parsed->help};
    return count;
}

static ltve_status list_append(text_list *list, const char *item, ltve_error *error)
{
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1))
        return FAIL_MEMORY(error);
    list->items[list->count++] = item;
    return LTVE_OK;
}

static ltve_status store_value(const binding *bound, const char *text, ltve_error *error)
{
    switch (bound->type) {
    case OPTION_TEXT:
        *(const char **)bound->target = text;
        return *text ? LTVE_OK : FAIL(error, LTVE_USAGE, "the value is empty");
    case OPTION_TEXT_LIST:
        return list_append(bound->target, text, error);
    case OPTION_COUNT:
        return parse_count(text, bound->target, error);
    case OPTION_LEVEL:
        return parse_whole(text, 0, bound->target, error);
    case OPTION_NUMBER:
        return parse_number(text, bound->target, error);
    case OPTION_BOX:
        return parse_box(text, bound->target, error);
    case OPTION_DURATION:
        return parse_duration(text, bound->target, error);
    case OPTION_DISTANCE:
        return parse_distance(text, bound->target, error);
    case OPTION_MOMENT:
        return parse_moment(text, bound->target, error);
    default:
        return FAIL(error, LTVE_USAGE, "it takes no value");
    }
}

static ltve_status find_binding(const char *argument, const binding *bindings, size_t count,
                                const binding **found, ltve_error *error)
{
    static const char *const short_forms[][2] = {
        {"-o", "--output"}, {"-q", "--quiet"}, {"-h", "--help"}};
    char name[64] = "";
    size_t length = strcspn(argument, "=");
    memcpy(name, argument, length < sizeof name ? length : sizeof name - 1);
    const char *wanted = name;
    for (size_t i = 0; i < COUNT_OF(short_forms); i++)
        if (strcmp(name, short_forms[i][0]) == 0)
            wanted = short_forms[i][1];
    const char *names[MOST_OPTIONS];
    for (size_t i = 0; i < count; i++) {
        names[i] = bindings[i].name;
        *found = &bindings[i];
        if (strcmp(wanted, names[i]) == 0)
            return LTVE_OK;
    }
    fail_unknown(error, "option", name, names, count);
    return LTVE_USAGE;
}

/* `--duration 50 days`, typed without quotes. */
static bool unit_follows(const binding *bound, const char *value, const char *next)
{
    if (!next || !isalpha((unsigned char)next[0]) ||
        (bound->type != OPTION_DURATION && bound->type != OPTION_DISTANCE))
        return false;
    quantity joined;
    ltve_error ignored;
    char *text = text_format("%s %s", value, next);
    bool valid =
        text && store_value(&(binding){"", bound->type, &joined}, text, &ignored) == LTVE_OK;
    if (valid)
        *(quantity *)bound->target = joined;
    free(text);
    return valid;
}

/* Reads the option at **cursor and leaves the cursor on the last argument that it used. */
static ltve_status take_option(char ***cursor, const binding *bindings, size_t count,
                               ltve_error *error)
{
    const binding *bound = NULL;
    TRY(find_binding(**cursor, bindings, count, &bound, error));
    const char *equals = strchr(**cursor, '=');
    if (bound->type == OPTION_SWITCH && !equals) {
        *(bool *)bound->target = true;
        return LTVE_OK;
    }
    const char *value = equals ? equals + 1 : *++*cursor;
    if (!value || (!equals && strncmp(value, "--", 2) == 0))
        return FAIL(error, LTVE_USAGE, "%s needs a value", bound->name);
    if (unit_follows(bound, value, (*cursor)[1]))
        ++*cursor;
    else if (store_value(bound, value, error) != LTVE_OK)
        return error_prefix(error, "%s", bound->name);
    return LTVE_OK;
}

static char *quote_command_line(int argc, char **argv)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=/.,:@%";
    text_buffer line = {0};
    text_append(&line, "ltve");
    for (int i = 1; i < argc; i++) {
        if (argv[i][0] && !argv[i][strspn(argv[i], plain)]) {
            text_append(&line, " %s", argv[i]);
            continue;
        }
        text_append(&line, " '");
        for (const char *letter = argv[i]; *letter; letter++)
            text_append(&line, *letter == '\'' ? "'\\'%c" : "%c", *letter);
        text_append(&line, "'");
    }
    if (line.failed)
        text_release(&line);
    return line.data;
}

ltve_status arguments_parse(const command *chosen, int argc, char **argv, parsed_arguments *parsed,
                            ltve_error *error)
{
    *parsed = (parsed_arguments){.chosen = chosen,
                                 .settings = calloc(1, chosen->settings_size + 1),
                                 .call.command_line = quote_command_line(argc, argv)};
    if (!parsed->settings || !parsed->call.command_line)
        return FAIL_MEMORY(error);
    binding bindings[MOST_OPTIONS];
    size_t count = bind_options(parsed, bindings);
    bool options_ended = false;
    for (char **cursor = argv + 2; *cursor && !parsed->help; cursor++) {
        if (options_ended || (*cursor)[0] != '-')
            TRY(list_append(&parsed->call.inputs, *cursor, error));
        else if (strcmp(*cursor, "--") == 0)
            options_ended = true;
        else
            TRY(take_option(&cursor, bindings, count, error));
    }
    return LTVE_OK;
}

void arguments_release(parsed_arguments *parsed)
{
    binding bindings[MOST_OPTIONS];
    size_t count = parsed->settings ? bind_options(parsed, bindings) : 0;
    for (size_t i = 0; i < count; i++)
        if (bindings[i].type == OPTION_TEXT_LIST)
            free((void *)((text_list *)bindings[i].target)->items);
    free((void *)parsed->call.inputs.items);
    free((void *)parsed->call.command_line);
    free(parsed->settings);
}
