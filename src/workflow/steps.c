#include "workflow/steps.h"

#include <stdlib.h>
#include <string.h>

#include "diagnose/field_plan.h"
#include "pipeline/series/conflict.h"
#include "workflow/downloads.h"
#include "workflow/paths.h"

/* The stages that read fields.nc. Each is a target in mk/stages.mk, and the command of that name.
 */
static const struct {
    const char *name, *product;
    const setting *drawn; /* the switch that lays its lines on the picture */
} line_stages[LINE_STAGES] = {
    {"ridges", "ridges.geojson", &setting_table[SETTING_ridges]},
    {"eddies", "eddies.geojson", &setting_table[SETTING_eddies]},
};

typedef struct {
    const pipeline *source;
    const text_list *targets;
    step_list *steps;
    bool is_series;
} planning;

static bool is_asked(const planning *job, const char *names)
{
    for (size_t i = 0; i < job->targets->count; i++)
        if (is_among(job->targets->items[i], names))
            return true;
    return false;
}

static bool is_url(const setting *row)
{
    return row == &setting_table[SETTING_url] || row == &setting_table[SETTING_url_list];
}

/* Whether a step gets a setting of the pipeline. */
static bool takes(const step *taker, const setting *row, const settings *options)
{
    const command *chosen = taker->call.chosen;
    for (size_t i = 0; i < LINE_STAGES; i++)
        if (row == line_stages[i].drawn)
            return false;
    if (!chosen)
        return taker->kind == STEP_DRAW &&
               (row->group == GROUP_PICTURES || row->group == GROUP_GENERAL);
    if (!setting_is_for(row, chosen->bit))
        return false;
    if (taker->kind == STEP_DOWNLOAD && (options->url.count || options->url_list))
        return is_url(row) || setting_groups[row->group].stage == AFFECTS_NOTHING;
    if (chosen->bit == FOR_INTEGRATE) /* `interpolate` has read the files, and cut the domain */
        return row->group != GROUP_READING &&
               (options->flow || row != &setting_table[SETTING_domain]);
    return true;
}

/* `integrate` gets only the fields that it must measure, so that a change of the others does not
 * redo it. */
static ltve_status keep_path_fields(const settings *options, settings *own, ltve_error *error)
{
    field_plan plan;
    TRY(field_plan_from(options, &plan, error));
    if (!(plan.path_values & TRIPLET_VALUES))
        TRY(settings_set(own, &setting_table[SETTING_fsle_distance], NULL, error));
    text_buffer list = {0};
    field_plan_list(&plan, ~0U, &list);
    ltve_status status = list.failed
                             ? FAIL_MEMORY(error)
                             : settings_set(own, &setting_table[SETTING_fields], list.data, error);
    text_release(&list);
    return status;
}

/* The first step that computes reads INPUT, if that is set. */
static ltve_status connect_inputs(const planning *job, step *added, ltve_error *error)
{
    const char *input = job->source->options.input;
    if (!added->after)
        return input ? paths_match("INPUT", input, &added->call.inputs, &added->input_words, error)
                     : LTVE_OK;
    const char *product = added->after->call.options.output;
    text_append_word(&added->input_words, product);
    return text_list_add(&added->call.inputs, product) ? LTVE_OK : FAIL_MEMORY(error);
}

/* `*last` is the step that it follows, or NULL, and becomes the new one. `name` is a command's. */
static ltve_status add_step(const planning *job, step_kind kind, const char *name,
                            const char *product, step **last, ltve_error *error)
{
    const settings *options = &job->source->options;
    const command *chosen = NULL;
    if (name)
        TRY(command_find(name, &chosen, error));
    step *added = &job->steps->items[job->steps->count++];
    *added = (step){.kind = kind, .call = invocation_of(chosen), .after = *last};
    *last = added;
    settings *own = &added->call.options;
    EACH_SETTING (row) {
        const text_list *typed = &options->typed[row - setting_table];
        for (size_t i = 0; i < typed->count && takes(added, row, options); i++)
            TRY(settings_set(own, row, typed->items[i], error));
    }
    if (chosen && chosen->bit == FOR_INTEGRATE)
        TRY(keep_path_fields(options, own, error));
    TRY(connect_inputs(job, added, error));
    text_buffer path = {0};
    ltve_status status = LTVE_OK;
    if (kind == STEP_DOWNLOAD)
        status = downloads_folder(own, options->data, &path, error);
    else if (product)
        text_append(&path, "%s/%s/%s", options->data,
                    kind == STEP_GENERATE ? "raw" : text_of(&job->source->name), product);
    if (status == LTVE_OK && (path.length || path.failed))
        status = path.failed ? FAIL_MEMORY(error)
                             : settings_set(own, &setting_table[SETTING_output], path.data, error);
    text_release(&path);
    return status;
}

static ltve_status add_origin(const planning *job, step **last, ltve_error *error)
{
    const settings *options = &job->source->options;
    if (options->flow && options->input)
        return FAIL(error, LTVE_USAGE,
                    "FLOW and INPUT are both set; velocity can come from only one of them");
    if (options->flow || options->input)
        return LTVE_OK;
    if (options->source && !strcmp(options->source, "synthetic") && !options->url.count &&
        !options->url_list)
        return add_step(job, STEP_GENERATE, "synthetic-ocean", "synthetic/ocean.nc", last, error);
    EACH_SETTING (row)
        if (setting_is_origin(row) && settings_given(options, row))
            return add_step(job, STEP_DOWNLOAD, "fetch", NULL, last, error);
    return FAIL(error, LTVE_USAGE, "pipeline %s has no velocity; set INPUT, SOURCE, URL or FLOW",
                text_of(&job->source->name));
}

static ltve_status add_fields(const planning *job, bool wanted, step **last, ltve_error *error)
{
    const settings *options = &job->source->options;
    bool one_pass = job->is_series || options->stream || options->seeds;
    bool stored = (wanted && !one_pass) || is_asked(job, "trajectories");
    step *origin = *last;
    if (!options->flow && (stored || is_asked(job, "interpolate")))
        TRY(add_step(job, STEP_COMPUTE, "interpolate", "velocity.nc", last, error));
    if (stored)
        TRY(add_step(job, STEP_COMPUTE, "integrate", "trajectories.nc", last, error));
    if (!wanted)
        return LTVE_OK;
    *last = one_pass ? origin : *last;
    TRY(add_step(job, STEP_COMPUTE, one_pass ? "run" : "fields",
                 options->split ? SPLIT_STEM : "fields.nc", last, error));
    if (!job->is_series)
        return LTVE_OK;
    (*last)->call.afresh_after = CONFLICTS_ASKED_FOR;
    return settings_set(&(*last)->call.options, &setting_table[SETTING_resume], "yes", error);
}

ltve_status steps_plan(const pipeline *source, const text_list *targets, step_list *steps,
                       ltve_error *error)
{
    planning job = {.source = source, .targets = targets, .steps = steps};
    EACH_SETTING (row)
        job.is_series |= row->group == GROUP_SERIES && settings_given(&source->options, row);
    bool reads_fields = is_asked(&job, "plot view");
    for (size_t i = 0; i < LINE_STAGES; i++)
        reads_fields |= is_asked(&job, line_stages[i].name);
    if (source->options.split && reads_fields)
        return FAIL(
            error, LTVE_USAGE,
            "with SPLIT, the last stage is `fields`; give one of its files to `ltve ridges` "
            "or ltve-plot");
    step *fields = NULL, *overlays[LINE_STAGES] = {0};
    TRY(add_origin(&job, &fields, error));
    TRY(add_fields(&job, reads_fields || is_asked(&job, "fields"), &fields, error));

    for (size_t i = 0; i < LINE_STAGES; i++) {
        const char *name = line_stages[i].name;
        bool drawn =
            is_asked(&job, "plot") && settings_given(&source->options, line_stages[i].drawn);
        step *lines = fields;
        if (drawn || is_asked(&job, name))
            TRY(add_step(&job, STEP_COMPUTE, name, line_stages[i].product, &lines, error));
        overlays[i] = drawn ? lines : NULL;
    }
    step *picture = fields, *view = fields;
    if (is_asked(&job, "plot")) {
        bool animated = job.is_series && !source->options.seeds;
        TRY(add_step(&job, STEP_DRAW, NULL, animated ? "fields.gif" : "fields.png", &picture,
                     error));
        memcpy(picture->overlays, overlays, sizeof overlays);
    }
    return is_asked(&job, "view") ? add_step(&job, STEP_VIEW, NULL, NULL, &view, error) : LTVE_OK;
}

void steps_release(step_list *steps)
{
    for (size_t i = 0; i < steps->count; i++) {
        invocation_release(&steps->items[i].call);
        text_release(&steps->items[i].input_words);
    }
}
