#include "workflow/pipeline.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "workflow/paths.h"
#include "workflow/pipeline_file.h"

/* What may be typed beside the settings: the build's variables, and the environment's. */
#define OTHER_VARIABLES                                                                            \
    "@(V|CC|CXX|AR|*FLAGS|BUILD|SANITIZE|WERROR|PKG_CONFIG|PYTHON|PREFIX|DESTDIR|DISPLAY|LTVE"     \
    "|LTVE_*|EARTHDATA_*|OMP_*|LC_*|*_proxy|*_PROXY)"

bool setting_is_origin(const setting *row)
{
    return row->one_of && strcmp(row->one_of, "origin") == 0;
}

bool setting_names_files(const setting *row)
{
    return row->placeholder && is_among(row->placeholder, "FILE PATH") &&
           row != &setting_table[SETTING_output];
}

/* Whether one of the alternatives `one_of` was typed with a value. */
static bool typed_among(const variable_set *variables, const char *one_of)
{
    for (size_t i = 0; one_of && i < variables->count; i++) {
        const variable *item = &variables->items[i];
        const setting *row = variable_setting(item->name);
        if (row && row->one_of && !strcmp(row->one_of, one_of) && !item->place &&
            item->value.length)
            return true;
    }
    return false;
}

/* A typed name unlike any setting only earns a warning, since it may be meant for a compiler. */
static ltve_status refuse_unknown(const variable *item, const observer *watcher, ltve_error *error)
{
    text_list names = {0};
    EACH_SETTING (row)
        if (setting_variable(row).text[0])
            text_list_add(&names, setting_variable(row).text);
    const char *guess = likely_meant(item->name, &names);
    error_set(error, LTVE_USAGE, "there is no setting %s (%s%s%s)", item->name,
              guess ? "did you mean " : "`make help` lists them", guess ? guess : "",
              guess ? "?" : "");
    bool harmless = !guess && !item->place;
    text_list_release(&names);
    if (harmless)
        observer_note(watcher, "warning: %s", error->message);
    return harmless ? LTVE_OK : item->place ? error_prefix(error, "%s", item->place) : LTVE_USAGE;
}

static ltve_status set_paths(settings *options, const setting *row, const char *value,
                             ltve_error *error)
{
    text_list paths = {0};
    text_buffer words = {0};
    ltve_status status = paths_match(setting_variable(row).text, value, &paths, &words, error);
    for (size_t i = 0; status == LTVE_OK && i < paths.count; i++)
        status = settings_set(options, row, paths.items[i], error);
    text_list_release(&paths);
    text_release(&words);
    return status;
}

static ltve_status set_value(settings *options, const setting *row, char *value, ltve_error *error)
{
    if (row->kind == KIND_TEXT_LIST && setting_names_files(row))
        return set_paths(options, row, value, error);
    if (row->kind == KIND_TEXT_LIST) {
        for (char *word; (word = strsep(&value, " \t"));)
            TRY(*word ? settings_set(options, row, word, error) : LTVE_OK);
        return LTVE_OK;
    }
    bool is_path = setting_names_files(row) || row == &setting_table[SETTING_data];
    char *text = is_path ? path_expand_home(value) : strdup(value);
    ltve_status status = text ? settings_set(options, row, text, error) : FAIL_MEMORY(error);
    free(text);
    if (status == LTVE_USAGE && row->kind == KIND_SWITCH)
        return FAIL(error, status, "%s must be yes or no, not '%s'", setting_variable(row).text,
                    value);
    return status;
}

static ltve_status apply(const variable_set *variables, const variable *item, settings *options,
                         const observer *watcher, ltve_error *error)
{
    const setting *row = variable_setting(item->name);
    if (!row) {
        bool known = variables_use(variables, item->name) ||
                     (!item->place && fnmatch(OTHER_VARIABLES, item->name, FNM_EXTMATCH) == 0);
        return known ? LTVE_OK : refuse_unknown(item, watcher, error);
    }
    if (item->place && typed_among(variables, row->one_of))
        return LTVE_OK;
    text_buffer value = {0};
    ltve_status status = variables_append_value(variables, item, &value, error);
    if (status == LTVE_OK && value.length &&
        (status = set_value(options, row, value.data, error)) != LTVE_OK && item->place)
        error_prefix(error, "%s", item->place);
    text_release(&value);
    return status;
}

static ltve_status read_variables(pipeline *loaded, const text_list *typed, variable_set *variables,
                                  ltve_error *error)
{
    for (size_t i = 0; i < typed->count; i++) {
        const char *word = typed->items[i];
        size_t length = strcspn(word, "=");
        char *name = strndup(word, length);
        ltve_status status =
            name ? variables_assign(variables, name, '=', word + length + (word[length] == '='),
                                    NULL, error)
                 : FAIL_MEMORY(error);
        free(name);
        TRY(status);
    }
    const variable *chosen = variables_find(variables, "PIPELINE");
    const char *name = chosen && chosen->value.length     ? text_of(&chosen->value)
                       : typed_among(variables, "origin") ? "custom"
                                                          : "demo";
    return pipeline_file_read(name, loaded->home, variables, &loaded->name, error);
}

ltve_status pipeline_load(pipeline *loaded, const char *home, const text_list *typed,
                          const observer *watcher, ltve_error *error)
{
    *loaded = (pipeline){.options = settings_defaults(), .home = home};
    variable_set variables = {0};
    ltve_status status = read_variables(loaded, typed, &variables, error);
    for (size_t i = 0; status == LTVE_OK && i < variables.count; i++)
        status = apply(&variables, &variables.items[i], &loaded->options, watcher, error);
    variables_release(&variables);
    return status;
}

void pipeline_release(pipeline *loaded)
{
    settings_release(&loaded->options);
    text_release(&loaded->name);
}
