#include "read/added_input.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cf/components.h"
#include "netcdf/access.h"
#include "read/dataset.h"
#include "read/input_files.h"

typedef struct {
    netcdf_name names[COMPONENT_COUNT]; /* "" leaves the choice to the reader */
    bool holds_wind_alone;
} choice;

/* A file may hold currents beside what is wanted, and the reader would take those. */
static void choose_in(const catalog *file, bool is_wind, choice *chosen)
{
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const variable *wanted = component_to_add(file, direction, is_wind);
        component usual;
        ltve_error ambiguous;
        if (component_choose(file, direction, NULL, &usual, &ambiguous) != LTVE_OK)
            usual = (component){0};
        chosen->holds_wind_alone |= !wanted && usual.known_as.is_wind;
        if (wanted && wanted != usual.field && !chosen->names[direction].text[0])
            chosen->names[direction] = wanted->name;
    }
}

/* The first and last files stand for all, since u and v may each have their own. A file that cannot
 * be read is left for the reader to explain. */
static void choose_variables(const char *path, bool is_wind, choice *chosen)
{
    input_files files = {0};
    ltve_error ignored;
    bool listed = input_files_list(&files, &path, 1, &ignored) == LTVE_OK && files.count;
    netcdf_lock();
    for (size_t end = 0; listed && end < 2; end++) {
        int ncid = 0;
        catalog file = {0};
        if (input_files_open(&files, end * (files.count - 1), &ncid, &ignored) == LTVE_OK &&
            catalog_read(ncid, &file, &ignored) == LTVE_OK)
            choose_in(&file, is_wind, chosen);
        free(file.variables);
    }
    netcdf_unlock();
    input_files_release(&files);
}

static ltve_status take_names(const char *typed, const char *option, choice *chosen,
                              ltve_error *error)
{
    const char *comma = strchr(typed, ',');
    if (!comma || comma == typed || !comma[1] || strchr(comma + 1, ','))
        return FAIL(error, LTVE_USAGE, "%s-variables: '%s' is not two names such as u10,v10",
                    option, typed);
    (void)snprintf(chosen->names[EASTWARD].text, sizeof(netcdf_name), "%.*s", (int)(comma - typed),
                   typed);
    (void)snprintf(chosen->names[NORTHWARD].text, sizeof(netcdf_name), "%s",
                   comma + 1 + strspn(comma + 1, " "));
    return LTVE_OK;
}

static ltve_status reading_options(const settings *options, const choice *chosen, bool is_wind,
                                   settings *own, ltve_error *error)
{
    static const size_t shared[] = {SETTING_prefer, SETTING_zeros, SETTING_valid_range,
                                    SETTING_quality};
    own->duration = options->duration;
    own->steady = options->steady;
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        if (options->typed[shared[i]].count)
            TRY(settings_set(own, &setting_table[shared[i]], options->typed[shared[i]].items[0],
                             error));
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        if (chosen->names[direction].text[0])
            TRY(settings_set(own, &setting_table[direction == EASTWARD ? SETTING_u : SETTING_v],
                             chosen->names[direction].text, error));
    /* Wind blows over land too, whatever a mask beside it says. */
    return is_wind ? settings_set(own, &setting_table[SETTING_mask], "none", error) : LTVE_OK;
}

/* The reader's advice is worded for the currents. */
static ltve_status explain(const char *option, ltve_error *error)
{
    if (strstr(error->message, "--u ")) {
        ltve_error cause = *error;
        error_set(error, cause.status, "%s (here, that is %s-variables U,V)", cause.message,
                  option);
    }
    return error_prefix(error, "%s", option);
}

ltve_status added_input_open(const char *path, bool is_wind, const settings *options,
                             const observer *watcher, currents **opened, ltve_error *error)
{
    const char *option = is_wind ? "--wind" : "--add";
    const char *typed = is_wind ? options->wind_variables : options->add_variables;
    choice chosen = {0};
    if (typed)
        TRY(take_names(typed, option, &chosen, error));
    else
        choose_variables(path, is_wind, &chosen);
    if (chosen.holds_wind_alone && !is_wind)
        return FAIL(error, LTVE_USAGE,
                    "--add %s holds a wind, all of which would be added; give it as --wind, with "
                    "--windage",
                    path);
    settings own = settings_defaults();
    ltve_status status = reading_options(options, &chosen, is_wind, &own, error);
    if (status == LTVE_OK && dataset_open(&path, 1, &own, watcher, opened, error) != LTVE_OK)
        status = explain(option, error);
    settings_release(&own);
    return status;
}
