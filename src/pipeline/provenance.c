#include "pipeline/provenance.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "netcdf/format_version.h"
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

void describe_command(const char *title, const char *command_line, metadata *attributes)
{
    const char *earlier = metadata_text(attributes, "history");
    text_buffer history = {0};
    text_append(&history, "%s%s%s: %s", earlier, *earlier ? "\n" : "",
                label_time(CALENDAR_STANDARD, (double)time(NULL)).text, command_line);
    metadata_set_text(attributes, "title", title);
    set_built_text(attributes, "history", &history);
}

void describe_data(const currents *data, const grid_domain *nodes, time_window window,
                   metadata *attributes)
{
    metadata_set_text(attributes, "input_u", data->u_name);
    metadata_set_text(attributes, "input_v", data->v_name);
    metadata_set_text(attributes, "input_units", data->units);
    metadata_set_text(attributes, "input_depth", data->depth);
    set_box(attributes, "domain", nodes->extent);
    metadata_set_numbers(attributes, "domain_nodes",
                         (const double[]){(double)nodes->x.count, (double)nodes->y.count}, 2);
    metadata_set_number(attributes, "allow_gaps", window.allow_gaps);
    metadata_set_number(attributes, "steady", window.steady);
}

void describe_study(const study *work, metadata *attributes)
{
    const integration *plan = &work->plan;
    metadata_set_text(attributes, "flow", work->velocity.data ? "" : work->velocity.formula->name);
    if (work->velocity.data)
        describe_data(work->velocity.data, &work->nodes, work->window, attributes);
    else if (isfinite(work->domain.east))
        set_box(attributes, "domain", work->domain);
    set_box(attributes, "region", work->region);
    describe_tracks(&(track_source){.system = work->system,
                                    .mesh = plan->mesh,
                                    .samples = plan->samples,
                                    .start = plan->start,
                                    .duration = plan->duration},
                    attributes);
    if (plan->longest_step)
        metadata_set_number(attributes, "step_limit", plan->longest_step);
    metadata_set_text(attributes, "boundary", plan->extend ? "extend" : "stop");
}

void describe_fields(const field_plan *plan, metadata *attributes)
{
    text_buffer names = {0};
    for (size_t i = 0; i < plan->count; i++)
        text_append(&names, "%s%s", i ? "," : "", plan->fields[i]->name);
    set_built_text(attributes, "fields", &names);
    metadata_set_number(attributes, "order", (double)plan->order);
    metadata_set_text(attributes, "normalize", plan->by_spacing ? "spacing" : "separation");
    if (plan->fsle_distance.given)
        metadata_set_number(attributes, "fsle_distance", plan->fsle_distance.value);
    else if (plan->has_fsle)
        metadata_set_number(attributes, "fsle_ratio", plan->fsle_ratio);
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

void describe_inputs(const currents *data, frame_range frames, metadata *attributes)
{
    if (!data || !data->frame_paths)
        return;
    text_buffer names = {0};
    list_files(data->frame_paths, frames, &names);
    if (strcmp(data->frame_paths[frames.first], data->v_paths[frames.first]) != 0)
        list_files(data->v_paths, frames, &names);
    set_built_text(attributes, "input_files", &names);
    metadata_set_text(attributes, CREDIT_ATTRIBUTE, data->credit);
}
