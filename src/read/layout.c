#include "read/layout.h"

#include "cf/written_dates.h"
#include "read/true_axes.h"

static bool level_is_given(const settings *options)
{
    return settings_given(options, &setting_table[SETTING_level]);
}

static unsigned dimension_evidence(const catalog *file, int dimension, role wanted)
{
    const variable *coordinate = dimension_coordinate(file, dimension);
    netcdf_name name = dimension_name(file, dimension);
    return role_evidence(coordinate ? words_of(coordinate) : (wording){.name = name.text}, wanted);
}

/* The advice must not lose frames, so an index is suggested only for what cannot be time. */
static ltve_status fail_left_over(const catalog *file, const variable *field, const layout *used,
                                  int dimension, ltve_error *error)
{
    netcdf_name name = dimension_name(file, dimension);
    size_t length = dimension_length(file, dimension);
    bool has_frames = used->time.position >= 0 &&
                      dimension_length(file, field->dimensions[used->time.position]) > 1;
    text_buffer cause = {0};
    if (dimension_evidence(file, dimension, ROLE_VERTICAL))
        text_append(&cause,
                    "whose levels are not shown to be depths below the surface; choose one "
                    "with --level, from 0 to %zu, or give depths their units",
                    length - 1);
    else if (has_frames && dimension_evidence(file, dimension, ROLE_LEAD_TIME))
        text_append(&cause,
                    "the steps of several forecast runs; put each run in a file of its own, "
                    "and give them all with --prefer later");
    else if (has_frames || is_among(name.text, "member number realization ensemble ens"))
        text_append(&cause,
                    "which is neither its time nor a depth; run each of its members in "
                    "turn, with --level N or cut out by `ncks -d %s,N`",
                    name.text);
    else
        text_append(&cause,
                    "with no times; if it counts frames, it needs a variable with units "
                    "such as 'days since 2014-01-01', and if it counts layers, give --level");
    error_set(error, LTVE_BAD_INPUT, "%s has a dimension %s of length %zu, %s", field->name.text,
              name.text, length, text_of(&cause));
    text_release(&cause);
    return LTVE_BAD_INPUT;
}

ltve_status layout_finish(const catalog *file, const variable *field, const settings *options,
                          layout *used, ltve_error *error)
{
    for (int i = 0; i < field->rank; i++) {
        size_t length = dimension_length(file, field->dimensions[i]);
        int roles = (i == used->axes.x.position) + (i == used->axes.y.position) +
                    (i == used->time.position) + (i == used->depth.position);
        netcdf_name name = dimension_name(file, field->dimensions[i]);
        if (roles > 1)
            return FAIL(error, LTVE_BAD_INPUT,
                        "%s is not on a grid: several of its coordinates vary along %s",
                        field->name.text, name.text);
        if (roles == 1 || length == 1)
            continue;
        if (is_among(name.text, "expver") && length > 0) {
            used->version_position = i;
            used->version_count = length;
        } else if (level_is_given(options) && used->depth.count <= 1 && options->level < length) {
            used->depth = (level){.position = i, .index = options->level, .count = length};
        } else {
            return fail_left_over(file, field, used, field->dimensions[i], error);
        }
    }
    return LTVE_OK;
}

ltve_status layout_begin(const catalog *file, const variable *field, horizontal_axes axes,
                         const settings *options, layout *used, ltve_error *error)
{
    *used = (layout){.axes = axes, .version_position = -1, .version_count = 1};
    TRY(time_axis_find(file, field, &used->time, error));
    return level_choose(file, field, options->depth, &used->depth, error);
}

ltve_status layout_read(const catalog *file, const variable *field, const settings *options,
                        layout *used, ltve_error *error)
{
    horizontal_axes axes;
    TRY(horizontal_find(file, field, &axes, error));
    TRY(layout_begin(file, field, axes, options, used, error));
    return layout_finish(file, field, options, used, error);
}

static void report_time(const time_axis *time, judgements *made)
{
    if (!time->coordinate)
        return;
    const char *name = time->coordinate->name.text;
    if (time->lead)
        judgement_add(made, "time", "the forecast's %s is added to its %s", time->lead->name.text,
                      name);
    else if (time_lacks_epoch(time))
        judgement_add(made, "time", "%s has no epoch, and is counted from 1970-01-01", name);
    else if (!time->is_text && may_hold_digits(time->coordinate))
        judgement_add(made, "time", "%s is read as the digits of dates, such as 20140131", name);
}

ltve_status layout_judge(const catalog *file, const variable *field, const layout *used,
                         const settings *options, judgements *made, ltve_error *error)
{
    const level *depth = &used->depth;
    bool by_index = depth->count > 1 && !depth->depth.given;
    if (level_is_given(options) && !by_index && (depth->count > 1 || options->level > 0))
        return FAIL(error, LTVE_BAD_INPUT, "%s has %s", field->name.text,
                    depth->count > 1 ? "levels that are depths; give --depth in place of --level"
                                     : "a single layer; leave out --level");
    if (by_index && level_is_given(options))
        judgement_add(made, "levels", "index %zu of the %zu along %s is taken", depth->index,
                      depth->count, dimension_name(file, field->dimensions[depth->position]).text);
    if (depth->unit_assumed && depth->count > 1)
        judgement_add(made, "levels", "the depths have no units, and are taken to be in metres");
    if (used->version_count > 1)
        judgement_add(made, "versions", "each value is from the first expver that has it");
    report_time(&used->time, made);
    if (!used->axes.x.coordinate)
        return LTVE_OK;
    if (used->axes.x.coordinate->rank > 1)
        judgement_add(made, "axes",
                      "the arrays %s and %s hold a regular grid, and are read as axes",
                      used->axes.x.coordinate->name.text, used->axes.y.coordinate->name.text);
    return options->true_axes ? LTVE_OK : require_true_axes(file, field, &used->axes, made, error);
}
