#include "pipeline/added.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "grid/chart/charted.h"
#include "read/added_input.h"

/* Of an added grid, beyond the currents' domain: a spline is least accurate at its ends. */
enum { MARGIN_CELLS = 8 };

static ltve_status check_options(const settings *options, ltve_error *error)
{
    if (options->wind && !options->windage.given)
        return FAIL(error, LTVE_USAGE,
                    "--wind needs --windage, the share of it that is added, as in --windage 0.02");
    if (!options->wind && (options->windage.given || options->wind_variables))
        return FAIL(error, LTVE_USAGE, "%s has no effect without --wind",
                    options->windage.given ? "--windage" : "--wind-variables");
    if (options->add_variables && !options->add.count)
        return FAIL(error, LTVE_USAGE, "--add-variables has no effect without --add");
    if (!(options->windage.value >= 0 && options->windage.value < 1))
        return FAIL(error, LTVE_USAGE, "--windage is a share from 0 to below 1: 2%% is 0.02");
    if (options->add.count >= MOST_ADDED)
        return FAIL(error, LTVE_USAGE,
                    "each --add is one more velocity, and the limit is %d; give the files of one "
                    "velocity as a folder",
                    MOST_ADDED - 1);
    return LTVE_OK;
}

static ltve_status require_same_world(const added_input *input, coordinates wanted,
                                      ltve_error *error)
{
    const coordinates own = input->file->system;
    if ((own.space == SPACE_SPHERE) != (wanted.space == SPACE_SPHERE) ||
        (own.space == SPACE_UNITLESS) != (wanted.space == SPACE_UNITLESS))
        return FAIL(error, LTVE_BAD_INPUT,
                    "it and the currents must both be in longitude and latitude, or on one plane");
    if (own.calendar != wanted.calendar && input->file->frame_count > 1)
        return FAIL(error, LTVE_BAD_INPUT, "its calendar is %s, but that of the currents is %s",
                    calendar_name(own.calendar), calendar_name(wanted.calendar));
    return LTVE_OK;
}

static box scaled(box area, double factor)
{
    return (box){area.west * factor, area.east * factor, area.south * factor, area.north * factor};
}

static optional_box with_margin(box area, double margin, space_kind space)
{
    box wide = {area.west - margin, area.east + margin, area.south - margin, area.north + margin};
    if (space == SPACE_SPHERE)
        wide = (box){wide.west, fmin(wide.east, wide.west + 360), fmax(wide.south, -90),
                     fmin(wide.north, 90)};
    return (optional_box){true, wide};
}

/* If no one rectangle of it holds the currents' domain, all of it is taken. Whether it covers the
 * particles is seen as they move. */
static ltve_status select_nodes(added_input *input, box domain, ltve_error *error)
{
    currents *data = input->file;
    const optional_box all = {0};
    const space_kind space = data->system.space;
    if (data->model) {
        grid_outline outline;
        TRY(model_outline(data, &outline, error));
        optional_box wanted = with_margin(domain, MARGIN_CELLS * outline.cell, space);
        if (charted_currents_open(data, wanted, &input->plane, error) != LTVE_OK)
            TRY(charted_currents_open(data, all, &input->plane, error));
        return domain_select(input->plane, all, &input->nodes, error);
    }
    double cell = fmax(axis_spacing(data->x), axis_spacing(data->y));
    if (domain_select(data, with_margin(domain, MARGIN_CELLS * cell, space), &input->nodes,
                      error) == LTVE_OK)
        return LTVE_OK;
    domain_release(&input->nodes);
    return domain_select(data, all, &input->nodes, error);
}

/* The data's first frame decides, so that every window of a series is treated alike. */
static ltve_status find_land(currents *data, node_range range, bool *has_land, ltve_error *error)
{
    const size_t nodes = range.columns * range.rows;
    double *u = allocate_doubles(2 * nodes);
    uint8_t *lacks = malloc(nodes);
    bool empty = false;
    ltve_status status = u && lacks
                             ? currents_read(data, 0, range, u, u + nodes, lacks, &empty, error)
                             : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = data->read_land(data, range, lacks, error);
    *has_land = status == LTVE_OK && memchr(lacks, LACK_MISSING, nodes);
    free(lacks);
    free(u);
    return status;
}

static ltve_status settle(added_input *input, added_frame within, ltve_error *error)
{
    const space_kind space = input->term.space = input->file->system.space;
    const double scale = metres_per_unit(within.system.space) / metres_per_unit(space);
    TRY(require_same_world(input, within.system, error));
    TRY(select_nodes(input, scaled(within.domain, scale), error));
    currents *data = input->plane ? input->plane : input->file;
    TRY(find_land(data, input->nodes.range, &input->term.extended, error));
    input->coast = (coastal){.rules = {within.fill_gaps, input->term.extended}, .is_added = true};
    if (input->plane && input->term.extended)
        charted_currents_slip(input->plane);
    TRY(frame_cache_init(&input->cache, data, &input->nodes, within.checkpointed, error));
    node_range near =
        nodes_near(&input->nodes, space, scaled(within.region, scale), within.window.duration);
    if (!input->plane && near.columns > 1 && near.rows > 1)
        input->cache.home = near;
    return LTVE_OK;
}

static ltve_status name_option(const added_input *input, ltve_error *error)
{
    return error_prefix(error, "%s %s", input->term.option, input->term.path);
}

static void pass_note(void *context, const char *line)
{
    const added_input *input = context;
    observer_note(&input->watcher, "%s: %s", input->term.option, line);
}

ltve_status added_inputs_open(added_inputs *added, const settings *options, added_frame within,
                              const observer *watcher, ltve_error *error)
{
    TRY(check_options(options, error));
    const size_t winds = options->wind != NULL;
    for (size_t i = 0; i < winds + options->add.count; i++) {
        added_input *input = &added->inputs[added->count++];
        input->term = i < winds ? (added_term){.share = options->windage.value,
                                               .option = "--wind",
                                               .path = options->wind}
                                : (added_term){.share = 1,
                                               .option = "--add",
                                               .path = options->add.items[i - winds]};
        input->watcher = watcher ? *watcher : (observer){0};
        TRY(added_input_open(input->term.path, i < winds, options,
                             &(observer){NULL, pass_note, input}, &input->file, error));
        if (settle(input, within, error) != LTVE_OK)
            return name_option(input, error);
    }
    return added_inputs_cover(added, within.window, error);
}

void added_inputs_release(added_inputs *added)
{
    for (added_input *input = added->inputs; input < added->inputs + added->count; input++) {
        coastal_release(&input->coast);
        frame_cache_release(&input->cache);
        domain_release(&input->nodes);
        if (input->plane)
            input->plane->close(input->plane);
        if (input->file)
            input->file->close(input->file);
    }
    added->count = 0;
}

ltve_status added_inputs_cover(const added_inputs *added, time_window window, ltve_error *error)
{
    frame_range frames;
    for (const added_input *input = added->inputs; input < added->inputs + added->count; input++)
        if (window_frames(input->file, window, &frames, error) != LTVE_OK)
            return name_option(input, error);
    return LTVE_OK;
}

ltve_status added_flow_open(added_inputs *added, velocity_sum sum, time_window window,
                            const execution *how, flow **opened, double *step, ltve_error *error)
{
    ltve_status status = LTVE_OK;
    while (status == LTVE_OK && sum.count < added->count) {
        added_input *input = &added->inputs[sum.count];
        added_term term = input->term;
        input->cache.single_precision = sum.currents->window->cache->single_precision;
        if (coastal_flow_open(&input->coast, &input->cache, window, how, &term.field, error) ==
            LTVE_OK)
            sum.terms[sum.count++] = term;
        else
            status = name_option(input, error);
    }
    if (status == LTVE_OK)
        status = sum_flow_open(&sum, how->level, opened, error);
    if (status == LTVE_OK)
        *step = sum_default_step(&sum);
    else
        velocity_sum_close(&sum);
    return status;
}
