/* The table of settings, and the names that its rows go by. */
#include "settings/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define PARTICLES (FOR_INTEGRATE | FOR_RUN)
#define VELOCITY (FOR_INTERPOLATE | PARTICLES)

const setting_group setting_groups[GROUP_COUNT] = {
    [GROUP_CHOOSING] = {"Choosing", 0, AFFECTS_NOTHING, ""},
    [GROUP_SOURCE] = {"Source", FOR_FETCH, AFFECTS_DOWNLOAD, ""},
    [GROUP_WINDOW] = {"Window", VELOCITY, AFFECTS_VELOCITY, ""},
    [GROUP_REFINING] = {"Refining", FOR_INTERPOLATE, AFFECTS_VELOCITY, ""},
    [GROUP_SEEDS] = {"Seeds", PARTICLES, AFFECTS_TRAJECTORIES, ""},
    [GROUP_FIELDS] = {"Fields", FOR_FIELDS | FOR_RUN, AFFECTS_FIELDS, ""},
    [GROUP_SERIES] = {"Series", FOR_RUN, AFFECTS_FIELDS, ""},
    [GROUP_READING] = {"Reading", FOR_INFO | VELOCITY, AFFECTS_VELOCITY, ""},
    [GROUP_CHECKING] = {"Checking", FOR_INFO, AFFECTS_NOTHING, ""},
    [GROUP_RIDGES] = {"Ridges", FOR_RIDGES, AFFECTS_LINES, "RIDGE_"},
    [GROUP_EDDIES] = {"Eddies", FOR_EDDIES, AFFECTS_LINES, "EDDY_"},
    [GROUP_PICTURES] = {"Pictures", 0, AFFECTS_PICTURE, ""},
    [GROUP_TRANSFERS] = {"Transfers", FOR_FETCH, AFFECTS_NOTHING, "FETCH_"},
    [GROUP_SPEED] = {"Speed", VELOCITY | FOR_FIELDS, AFFECTS_NOTHING, ""},
    [GROUP_GENERAL] = {"General", ~(unsigned)FOR_INFO, AFFECTS_NOTHING, ""},
};

/* A row's own .name replaces its member's, where two commands give one option two meanings. */
#pragma GCC diagnostic ignored "-Woverride-init"
const setting setting_table[SETTING_COUNT] = {
#define SETTING(member, type, set, shown, ...)                                                     \
    {.name = #member,                                                                              \
     .kind = KIND_##type,                                                                          \
     .group = GROUP_##set,                                                                         \
     .offset = offsetof(settings, member),                                                         \
     .placeholder = (shown),                                                                       \
     .help = __VA_ARGS__},
#include "settings/table.h"
#undef SETTING
};

static label option_spelling(const char *name)
{
    label option;
    snprintf(option.text, sizeof option.text, "%s%s", name[0] == '-' ? "" : "--", name);
    for (char *letter = option.text; (letter = strchr(letter, '_'));)
        *letter = '-';
    return option;
}

label setting_option(const setting *row)
{
    return option_spelling(row->name);
}

label setting_variable(const setting *row)
{
    label name;
    snprintf(name.text, sizeof name.text, "%s%s",
             row->variable ? "" : setting_groups[row->group].prefix,
             row->variable ? row->variable : row->name);
    for (char *letter = name.text; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    return name;
}

const char *setting_attribute(const setting *row)
{
    affected_stage stage = setting_groups[row->group].stage;
    if (stage < AFFECTS_VELOCITY || stage > AFFECTS_FIELDS)
        return NULL;
    if (row->attribute)
        return row->attribute[0] ? row->attribute : NULL;
    return row->settled ? NULL : row->name;
}

void setting_append_help(const setting *row, text_buffer *text)
{
    text_append(text, "%s", row->help);
    if (row->usual || row->settled)
        text_append(text, " (default: %s)", row->usual ? row->usual : row->settled);
}

ltve_status setting_find(const char *name, unsigned commands, const setting **found,
                         ltve_error *error)
{
    label wanted = option_spelling(name), options[SETTING_COUNT];
    const char *names[SETTING_COUNT];
    size_t count = 0;
    EACH_SETTING (row) {
        if (!setting_is_for(row, commands))
            continue;
        *found = row;
        options[count] = setting_option(row);
        names[count] = options[count].text;
        const char short_form[] = {'-', row->letter, '\0'};
        if (!strcmp(wanted.text, names[count++]) || (row->letter && !strcmp(name, short_form)))
            return LTVE_OK;
    }
    if (!strncmp(wanted.text, "--backward", strlen("--backward")))
        return FAIL(error, LTVE_USAGE,
                    "there is no %s; to go backward, give the duration a minus sign, as in "
                    "--duration -30d",
                    wanted.text);
    fail_unknown(error, "option", name, names, count);
    return LTVE_USAGE;
}
