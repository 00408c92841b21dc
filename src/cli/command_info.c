/* ltve info: what the reader understood of its inputs. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "cli/console.h"
#include "grid/frame_times.h"
#include "read/census.h"
#include "read/dataset.h"

#define SAMPLED_NODES 2e8 /* a few seconds of reading */
#define MOST_GAPS_LISTED 10
#define HEADING "%-11s"

typedef struct {
    dataset_options reader;
    bool all_frames;
} info_settings;

static void print_text(const char *heading, const char *text, size_t length)
{
    printf(HEADING, heading);
    for (size_t i = 0; i < length; i++) /* a file must not send control codes to the terminal */
        putchar((unsigned char)text[i] < ' ' || text[i] == '\x7f' ? ' ' : text[i]);
    putchar('\n');
}

static void print_variables(const currents *data)
{
    if (data->path_count == 1)
        print_text("file", data->paths[0], strlen(data->paths[0]));
    else
        printf(HEADING "%zu\n", "files", data->path_count);
    text_buffer names = {0};
    text_append(&names, "%s, %s", data->u_name, data->v_name);
    print_text("variables", text_of(&names), names.length);
    text_release(&names);
    print_text("units", data->units, strlen(data->units));
    if (data->depth[0])
        printf(HEADING "%s\n", "depth", data->depth);
}

static void print_axis(const char *name, const grid_axis *axis, const char *unit, bool periodic)
{
    double least = INFINITY, most = 0;
    for (size_t i = 1; i < axis->count; i++) {
        least = fmin(least, axis->nodes[i] - axis->nodes[i - 1]);
        most = fmax(most, axis->nodes[i] - axis->nodes[i - 1]);
    }
    printf(HEADING "%.7g to %.7g %s, ", name, axis->nodes[0], axis->nodes[axis->count - 1], unit);
    if (axis->even)
        printf("every %g", most);
    else
        printf("uneven, every %g to %g", least, most);
    puts(periodic ? ", periodic" : "");
}

static void print_grid(const currents *data)
{
    bool sphere = data->system.space == SPACE_SPHERE;
    const char *unit = sphere ? "degrees" : data->system.space == SPACE_KILOMETRES ? "km" : "m";
    printf(HEADING "%zu x %zu nodes, %s\n", "grid", data->x.count, data->y.count,
           sphere ? "geographic" : "Cartesian");
    print_axis(sphere ? "longitude" : "x", &data->x, unit, data->periodic);
    print_axis(sphere ? "latitude" : "y", &data->y, unit, false);
}

static void print_gaps(const currents *data, double interval)
{
    calendar_kind calendar = data->system.calendar;
    size_t gaps = 0;
    for (size_t i = 1; i < data->frame_count; i++) {
        double length = data->times[i] - data->times[i - 1];
        if (length > GAP_INTERVALS * interval && gaps++ < MOST_GAPS_LISTED)
            printf(HEADING "%s to %s (%s)\n", gaps == 1 ? "gaps" : "",
                   label_time(calendar, data->times[i - 1]).text,
                   label_time(calendar, data->times[i]).text, label_seconds(length).text);
    }
    if (gaps == 0)
        printf(HEADING "none\n", "gaps");
    if (gaps > MOST_GAPS_LISTED)
        printf(HEADING "and %zu more\n", "", gaps - MOST_GAPS_LISTED);
}

static void print_dates(const currents *data)
{
    calendar_kind calendar = data->system.calendar;
    label first = label_time(calendar, data->times[0]);
    if (data->frame_count == 1) {
        printf(HEADING "%s\n", "dates", data->times[0] == 0 ? "none" : first.text);
        printf(HEADING "1, so use it with --steady\n", "frames");
    } else {
        double interval = usual_interval(data->times, data->frame_count);
        printf(HEADING "%s to %s\n", "dates", first.text,
               label_time(calendar, data->times[data->frame_count - 1]).text);
        printf(HEADING "%zu, usually %s apart\n", "frames", data->frame_count,
               label_seconds(interval).text);
        print_gaps(data, interval);
    }
    printf(HEADING "%s\n", "calendar", calendar_name(calendar));
}

static void print_census(const currents *data, const census *counted)
{
    if (counted->frames_read < data->frame_count)
        printf(HEADING "%zu of the frames, for the next lines; --all-frames reads them all\n",
               "sampled", counted->frames_read);
    if (counted->empty_frames)
        printf(HEADING "%zu wholly missing, the first at %s\n", "empty", counted->empty_frames,
               label_time(data->system.calendar, data->times[counted->first_empty]).text);
    printf(HEADING "%.1f%% of nodes", "land", 100 * counted->land_share);
    if (counted->patchy_share > 0)
        printf("; another %.1f%% are missing at times, and count as still water then",
               100 * counted->patchy_share);
    printf("\n" HEADING "%.3g m/s\n", "top speed", counted->top_speed);
}

static void print_credit(const char *credit)
{
    for (const char *line = credit; *line;) {
        size_t length = strcspn(line, "\n");
        print_text(line == credit ? "credit" : "", line, length);
        line += length + (line[length] == '\n');
    }
}

static ltve_status run_info(void *parsed, const invocation *call, ltve_error *error)
{
    const info_settings *settings = parsed;
    currents *data = NULL;
    TRY(dataset_open(call->inputs.items, call->inputs.count, &settings->reader, call->watcher,
                     &data, error));
    double affordable = fmax(2, SAMPLED_NODES / ((double)data->x.count * (double)data->y.count));
    size_t frames = settings->all_frames ? data->frame_count : (size_t)affordable;
    census counted;
    ltve_status status = census_take(data, frames, call->watcher, &counted, error);
    if (status == LTVE_OK) {
        console_clear();
        print_variables(data);
        print_grid(data);
        print_dates(data);
        print_census(data, &counted);
        print_credit(data->credit);
    }
    data->close(data);
    return status;
}

static const option info_options[] = {
    {"--all-frames", NULL, OPTION_SWITCH, offsetof(info_settings, all_frames),
     "Read every frame of a long series, not a sample"},
    {0},
};

static const option_group info_groups[] = {
    {"Reading", reader_options, offsetof(info_settings, reader)},
    {"Checking", info_options, 0},
    {0},
};

const command info_command = {
    .name = "info",
    .summary = "Show what is understood of some files of currents",
    .arguments = "INPUT... [options]",
    .description =
        "Reads NetCDF files, or folders of them, as the other commands do, and shows the\n"
        "variables, units, grid, dates, gaps, share of land and top speed.\n",
    .examples = "  ltve info data/raw/synthetic\n"
                "  ltve info reanalysis.nc --u uo --v vo --depth 15\n",
    .groups = info_groups,
    .settings_size = sizeof(info_settings),
    .run = run_info,
};
