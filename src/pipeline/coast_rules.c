#include "pipeline/coast_rules.h"

mending coast_rules(const currents *data, const settings *options)
{
    return (mending){data->mended.fill_gaps || is_among(options->gaps, "fill"),
                     data->mended.slip || is_among(options->coast, "slip")};
}

/* A rule cannot be undone, and can be added only at the data's own nodes. */
static ltve_status check_rule(const currents *data, const settings *options, const setting *row,
                              bool done, ltve_error *error)
{
    const char *typed = *(const char *const *)settings_value(options, row);
    bool wanted = !is_among(typed, row->usual), refined = data->inherited_step > 0;
    if (!settings_given(options, row) || wanted == done || (wanted && !refined))
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s was %s by another rule than %s %s; give that option to `ltve interpolate` too",
                data->paths[0], refined ? "refined" : "written", setting_option(row).text, typed);
}

ltve_status coast_rules_check(const currents *data, const settings *options, ltve_error *error)
{
    TRY(check_rule(data, options, &setting_table[SETTING_gaps], data->mended.fill_gaps, error));
    return check_rule(data, options, &setting_table[SETTING_coast], data->mended.slip, error);
}
