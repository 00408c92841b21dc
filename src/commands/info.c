/* ltve info: what the reader understood of its inputs. */
#include <math.h>
#include <string.h>

#include "commands/command.h"
#include "grid/chart/outline.h"
#include "grid/frame_times.h"
#include "read/census.h"

#define SAMPLED_NODES 2e8 /* a few seconds of reading */
#define MOST_GAPS_LISTED 10
#define HEADING "%-11s"

static void report_text(text_buffer *out, const char *heading, const char *text, size_t length)
{
    text_append(out, HEADING, heading);
    for (size_t i = 0; i < length; i++) /* a file must not send control codes to the terminal */
        text_append(out, "%c", (unsigned char)text[i] < ' ' || text[i] == '\x7f' ? ' ' : text[i]);
    text_append(out, "\n");
}

static void report_variables(text_buffer *out, const currents *data)
{
    if (data->path_count == 1)
        report_text(out, "file", data->paths[0], strlen(data->paths[0]));
    else if (data->path_count)
        text_append(out, HEADING "%zu\n", "files", data->path_count);
    text_buffer names = {0};
    text_append(&names, "%s, %s", data->u_name, data->v_name);
    report_text(out, "variables", text_of(&names), names.length);
    text_release(&names);
    report_text(out, "units", data->units, strlen(data->units));
    if (data->depth[0])
        text_append(out, HEADING "%s\n", "depth", data->depth);
}

static void report_axis(text_buffer *out, const char *name, const grid_axis *axis, const char *unit,
                        bool periodic)
{
    double least = INFINITY, most = 0;
    for (size_t i = 1; i < axis->count; i++) {
        least = fmin(least, axis->nodes[i] - axis->nodes[i - 1]);
        most = fmax(most, axis->nodes[i] - axis->nodes[i - 1]);
    }
    text_append(out, HEADING "%.7g to %.7g %s, ", name, axis->nodes[0],
                axis->nodes[axis->count - 1], unit);
    if (axis->even)
        text_append(out, "every %g", most);
    else
        text_append(out, "uneven, every %g to %g", least, most);
    text_append(out, "%s\n", periodic ? ", periodic" : "");
}

static void report_grid(text_buffer *out, const currents *data, const grid_outline *outline)
{
    bool sphere = data->system.space == SPACE_SPHERE;
    const char *unit = sphere ? "degrees" : data->system.space == SPACE_KILOMETRES ? "km" : "m";
    text_append(out, HEADING "%zu x %zu nodes, %s\n", "grid", data->x.count, data->y.count,
                sphere ? "geographic" : "Cartesian");
    if (data->model) {
        text_append(out, HEADING "%.7g to %.7g %s%s\n", sphere ? "longitude" : "x",
                    outline->extent.west, outline->extent.east, unit,
                    outline->periodic ? ", periodic" : "");
        text_append(out, HEADING "%.7g to %.7g %s%s\n", sphere ? "latitude" : "y",
                    outline->extent.south, outline->extent.north, unit,
                    outline->folded ? ", with a fold" : "");
        text_append(out, HEADING "typically %g %s\n", "cell", outline->cell, unit);
        return;
    }
    report_axis(out, sphere ? "longitude" : "x", &data->x, unit, data->periodic);
    report_axis(out, sphere ? "latitude" : "y", &data->y, unit, false);
}

static void report_gaps(text_buffer *out, const currents *data, double interval)
{
    calendar_kind calendar = data->system.calendar;
    size_t gaps = 0;
    for (size_t i = 1; i < data->frame_count; i++) {
        double length = data->times[i] - data->times[i - 1];
        if (length > GAP_INTERVALS * interval && gaps++ < MOST_GAPS_LISTED)
            text_append(out, HEADING "%s to %s (%s)\n", gaps == 1 ? "gaps" : "",
                        label_time(calendar, data->times[i - 1]).text,
                        label_time(calendar, data->times[i]).text, label_seconds(length).text);
    }
    if (gaps == 0)
        text_append(out, HEADING "none\n", "gaps");
    if (gaps > MOST_GAPS_LISTED)
        text_append(out, HEADING "and %zu more\n", "", gaps - MOST_GAPS_LISTED);
}

static void report_dates(text_buffer *out, const currents *data)
{
    calendar_kind calendar = data->system.calendar;
    label first = label_time(calendar, data->times[0]);
    if (data->frame_count == 1) {
        text_append(out, HEADING "%s\n", "dates", data->times[0] == 0 ? "none" : first.text);
        text_append(out, HEADING "1, so use it with --steady\n", "frames");
    } else {
        double interval = usual_interval(data->times, data->frame_count);
        text_append(out, HEADING "%s to %s\n", "dates", first.text,
                    label_time(calendar, data->times[data->frame_count - 1]).text);
        text_append(out, HEADING "%zu, usually %s apart\n", "frames", data->frame_count,
                    label_seconds(interval).text);
        report_gaps(out, data, interval);
    }
    text_append(out, HEADING "%s\n", "calendar", calendar_name(calendar));
}

static void report_census(text_buffer *out, const currents *data, const census *counted)
{
    if (counted->frames_read < data->frame_count)
        text_append(out,
                    HEADING "%zu of the frames, for the next lines; --all-frames reads them all\n",
                    "sampled", counted->frames_read);
    if (counted->empty_frames)
        text_append(out, HEADING "%zu wholly missing, the first at %s\n", "empty",
                    counted->empty_frames,
                    label_time(data->system.calendar, data->times[counted->first_empty]).text);
    text_append(out, HEADING "%.1f%% of nodes", "land", 100 * counted->land_share);
    if (counted->patchy_share > 0)
        text_append(out, "; another %.1f%% are missing at times, and count as still water then",
                    100 * counted->patchy_share);
    text_append(out, "\n" HEADING "%.3g m/s\n", "top speed", counted->top_speed);
}

static void report_judgements(text_buffer *out, judgements *made)
{
    for (size_t i = 0; made && i < made->count; i++) {
        report_text(out, made->items[i].topic, made->items[i].text, strlen(made->items[i].text));
        made->items[i].told = true;
    }
}

static void report_credit(text_buffer *out, const char *credit)
{
    for (const char *line = credit; *line;) {
        size_t length = strcspn(line, "\n");
        report_text(out, line == credit ? "credit" : "", line, length);
        line += length + (line[length] == '\n');
    }
}

static ltve_status describe(text_buffer *out, currents *data, bool all_frames,
                            const observer *watcher, ltve_error *error)
{
    double affordable = fmax(2, SAMPLED_NODES / ((double)data->x.count * (double)data->y.count));
    census counted;
    TRY(census_take(data, all_frames ? data->frame_count : (size_t)affordable, watcher, &counted,
                    error));
    grid_outline outline = {0};
    if (data->model)
        TRY(model_outline(data, &outline, error));
    report_variables(out, data);
    report_grid(out, data, &outline);
    report_dates(out, data);
    report_census(out, data, &counted);
    report_judgements(out, data->judged);
    report_credit(out, data->credit);
    return LTVE_OK;
}

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    velocity_input velocity;
    ltve_status status = invocation_open_velocity(call, &velocity, error);
    if (status == LTVE_OK)
        status = describe(&call->report, velocity.data, call->options.all_frames,
                          context->how.watcher, error);
    invocation_close_velocity(call, velocity);
    return status;
}

const command info_command = {
    .name = "info",
    .bit = FOR_INFO,
    .summary = "Show what is understood of some files of currents",
    .arguments = "INPUT... [options]",
    .description =
        "Reads NetCDF files, or folders of them, as the other commands do, and shows the\n"
        "variables, units, grid, dates, gaps, share of land and top speed, and every\n"
        "judgement of an imperfection.\n",
    .examples = "  ltve info data/raw/synthetic\n"
                "  ltve info reanalysis.nc --u uo --v vo --depth 15\n",
    .takes_velocity = true,
    .run = run,
};
