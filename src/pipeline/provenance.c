#include "pipeline/provenance.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "grid/chart/chart.h"
#include "netcdf/format_version.h"
#include "pipeline/path_plan.h"
#include "store/track_file.h"

static void set_built_text(metadata *attributes, const char *name, text_buffer *text)
{
    attributes->failed |= text->failed;
    metadata_set_text(attributes, name, text_of(text));
    text_release(text);
}

static void set_box(metadata *attributes, const char *name, box area)
{
    metadata_set_numbers(attributes, name,
                         (const double[]){area.west, area.east, area.south, area.north}, 4);
}

/* A setting that has no value and no default is left out. */
static void describe_setting(const settings *options, const setting *row, metadata *attributes)
{
    const char *name = setting_attribute(row);
    const void *value = settings_value(options, row);
    if (!name || !(row->kind == KIND_SWITCH || settings_given(options, row) ||
                   (row->usual && !settings_displaced(options, row))))
        return;
    if (row->kind == KIND_SWITCH)
        metadata_set_number(attributes, name, *(const bool *)value);
    else if (row->kind == KIND_COUNT || row->kind == KIND_WHOLE)
        metadata_set_number(attributes, name, (double)*(const size_t *)value);
    else if (row->kind == KIND_NUMBER)
        metadata_set_number(attributes, name, ((const optional_number *)value)->value);
    else if (row->kind == KIND_DURATION || row->kind == KIND_DISTANCE)
        metadata_set_number(attributes, name, ((const quantity *)value)->value);
    else if (row->kind == KIND_TEXT || row->kind == KIND_CHOICE)
        metadata_set_text(attributes, name, *(const char *const *)value);
    else {
        const text_list *typed = &options->typed[row - setting_table];
        text_buffer lines = {0};
        for (size_t i = 0; i < typed->count; i++)
            text_append(&lines, "%s%s", i ? "\n" : "", typed->items[i]);
        set_built_text(attributes, name, &lines);
    }
}

static void describe_stage(const settings *options, affected_stage stage, const field_plan *plan,
                           metadata *attributes)
{
    EACH_SETTING (row)
        if (setting_groups[row->group].stage == stage && (!plan || field_plan_uses(plan, row)))
            describe_setting(options, row, attributes);
}

void assume_defaults(metadata *stored, const metadata *wanted)
{
    settings defaults = settings_defaults();
    EACH_SETTING (row) {
        const char *name = setting_attribute(row);
        if (name && metadata_find(wanted, name) && !metadata_find(stored, name))
            describe_setting(&defaults, row, stored);
    }
}

void describe_command(const char *title, const char *command_line, metadata *attributes)
{
    const char *earlier = metadata_text(attributes, "history");
    text_buffer history = {0};
    text_append(&history, "%s%s%s: %s", earlier, *earlier ? "\n" : "",
                label_time(CALENDAR_STANDARD, (double)time(NULL)).text, command_line);
    metadata_set_text(attributes, "title", title);
    set_built_text(attributes, "history", &history);
}

void describe_data(const currents *data, const grid_domain *nodes, const settings *options,
                   metadata *attributes)
{
    metadata_set_text(attributes, "input_u", data->u_name);
    metadata_set_text(attributes, "input_v", data->v_name);
    metadata_set_text(attributes, "input_units", data->units);
    metadata_set_text(attributes, "input_depth", data->depth);
    const chart_layout *model = data->chart ? chart_layout_of(data->chart) : NULL;
    const node_range range = model ? model->part.nodes : nodes->range;
    set_box(attributes, "domain", model ? model->outline.extent : nodes->extent);
    metadata_set_numbers(attributes, "domain_nodes",
                         (const double[]){(double)range.columns, (double)range.rows}, 2);
    describe_stage(options, AFFECTS_VELOCITY, NULL, attributes);
    if (data->mended.fill_gaps)
        metadata_set_text(attributes, "gaps", "fill");
    if (data->mended.slip)
        metadata_set_text(attributes, "coast", "slip");
}

static void describe_stations(const station_set *stations, metadata *attributes)
{
    static const char *const of_a_mesh[] = {"seed_origin", "seed_columns", "seed_rows",
                                            "seeds_wrap"};
    for (size_t i = 0; i < COUNT_OF(of_a_mesh); i++)
        metadata_remove(attributes, of_a_mesh[i]);
    metadata_set_text(attributes, STATIONS_ATTRIBUTE, station_set_digest(stations).text);
}

/* Each is "" if there is none, so that --resume notices one that is left out. */
static void describe_added(const study *work, metadata *attributes)
{
    text_buffer wind = {0}, others = {0};
    for (size_t i = 0; i < work->added.count; i++) {
        const currents *data = work->added.inputs[i].file;
        text_buffer *names = i == 0 && work->options->wind ? &wind : &others;
        text_append(names, "%s%s,%s", names->length ? " " : "", data->u_name, data->v_name);
    }
    set_built_text(attributes, "input_wind", &wind);
    set_built_text(attributes, "input_added", &others);
}

void describe_study(const study *work, metadata *attributes)
{
    const integration *plan = &work->plan;
    metadata_set_text(attributes, "flow", work->velocity.data ? "" : work->velocity.formula->name);
    if (work->velocity.data)
        describe_data(work->velocity.data, &work->nodes, work->options, attributes);
    else if (isfinite(work->domain.east))
        set_box(attributes, "domain", work->domain);
    set_box(attributes, "region", work->region);
    describe_tracks(&(track_source){.system = work->system,
                                    .mesh = plan->mesh,
                                    .samples = plan->samples,
                                    .start = plan->start,
                                    .duration = plan->duration},
                    attributes);
    if (work->stations.table.count)
        describe_stations(&work->stations, attributes);
    if (plan->longest_step)
        metadata_set_number(attributes, "step_limit", plan->longest_step);
    describe_paths(plan, attributes);
    describe_added(work, attributes);
    describe_stage(work->options, AFFECTS_TRAJECTORIES, NULL, attributes);
}

void describe_method(const char *method, const char *precision, metadata *attributes)
{
    metadata_set_text(attributes, "method", method);
    metadata_set_text(attributes, "precision", precision);
}

void describe_fields(const field_plan *plan, const settings *options, metadata *attributes)
{
    text_buffer names = {0};
    field_plan_list(plan, 0, &names);
    set_built_text(attributes, "fields", &names);
    describe_stage(options, AFFECTS_FIELDS, plan, attributes);
    metadata_set_text(attributes, "references",
                      "Tsai and Leung, Local Trajectory Variation Exponent (LTVE) for Visualizing "
                      "Dynamical Systems, arXiv:2401.09222");
}

static void list_files(const char *const *paths, frame_range frames, text_buffer *names)
{
    for (size_t i = frames.first; i < frames.first + frames.count; i++)
        if (i == frames.first || strcmp(paths[i], paths[i - 1]) != 0)
            text_append(names, "%s%s", names->length ? "\n" : "", text_base_name(paths[i]));
}

static void list_inputs(const currents *data, frame_range frames, text_buffer *names)
{
    list_files(data->frame_paths, frames, names);
    if (strcmp(data->frame_paths[frames.first], data->v_paths[frames.first]) != 0)
        list_files(data->v_paths, frames, names);
}

void describe_inputs(const currents *data, frame_range frames, metadata *attributes)
{
    if (!data || !data->frame_paths)
        return;
    text_buffer names = {0};
    list_inputs(data, frames, &names);
    set_built_text(attributes, "input_files", &names);
    metadata_set_text(attributes, CREDIT_ATTRIBUTE, data->credit);
}

void describe_added_inputs(const study *work, time_window first, time_window last,
                           metadata *attributes)
{
    text_buffer names = {0}, credit = {0};
    text_append(&credit, "%s", metadata_text(attributes, CREDIT_ATTRIBUTE));
    for (size_t i = 0; i < work->added.count; i++) {
        const currents *data = work->added.inputs[i].file;
        list_inputs(data, windows_frames(data, first, last), &names);
        if (!strstr(text_of(&credit), data->credit))
            text_append(&credit, "%s%s", credit.length ? "\n" : "", data->credit);
    }
    set_built_text(attributes, "input_added_files", &names);
    set_built_text(attributes, CREDIT_ATTRIBUTE, &credit);
}
