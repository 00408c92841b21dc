#include "cli/stage_support.h"

static const option refine_option_list[] = {
    {"--resolution", "NUMBER", OPTION_NUMBER, SETTING(stage.refine.resolution),
     "The output's spacing, as 1/12 (default: the data's own nodes)"},
    {"--interval", "D", OPTION_DURATION, SETTING(stage.refine.interval),
     "Between the output's frames, as 6h (default: the data's own frames)"},
    {0},
};

static ltve_status run(void *parsed, const invocation *call, ltve_error *error)
{
    const stage_settings *settings = parsed;
    if (call->inputs.count == 0)
        return FAIL(error, LTVE_USAGE, "give the files or folders of currents to interpolate");
    stage_context context;
    currents *data = NULL;
    TRY(stage_context_from(settings, call, "velocity.nc", &context, error));
    TRY(dataset_open(call->inputs.items, call->inputs.count, &settings->reader, call->watcher,
                     &data, error));
    stage_summary summary;
    ltve_status status = stage_interpolate(data, &settings->stage, &context, &summary, error);
    data->close(data);
    TRY(status);
    observer_note(call->watcher, "%zu frames of %zu x %zu nodes: %.1f%% on land", summary.times,
                  summary.columns, summary.rows,
                  100 * (double)summary.tally.on_land / (double)summary.tally.seeds);
    observer_note(call->watcher, "Wrote %s", context.output);
    return LTVE_OK;
}

const command interpolate_command = {
    .name = "interpolate",
    .summary = "Cut currents to a domain and window, and refine them",
    .arguments = "INPUT... [OPTION]...",
    .description =
        "Samples the space-time spline of the currents. With no --duration it runs to the\n"
        "last frame. Up to three more frames are kept on each side of the window for the\n"
        "next stage's spline; its default start is still the window's.\n",
    .examples = "  ltve interpolate raw/ --domain 150,260,-30,20 --start 2014-01-01 \\\n"
                "      --duration 50d -o velocity.nc\n",
    .output_help = "The file to write (default: velocity.nc)",
    .groups = (const option_group[]){{"Window", window_option_list, 0},
                                     {"Refining", refine_option_list, 0},
                                     {"Reading", reader_options, SETTING(reader)},
                                     {"Speed", speed_option_list, 0},
                                     {0}},
    .settings_size = sizeof(stage_settings),
    .run = run,
};
