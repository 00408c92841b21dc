#include "commands/command.h"

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    velocity_input velocity;
    stage_summary summary;
    ltve_status status = invocation_open_velocity(call, &velocity, error);
    if (status == LTVE_OK)
        status = stage_interpolate(velocity.data, &call->options, context, &summary, error);
    invocation_close_velocity(call, velocity);
    TRY(status);
    observer_note(context->how.watcher, "%zu frames of %zu x %zu nodes: %.1f%% on land",
                  summary.times, summary.columns, summary.rows,
                  100 * (double)summary.tally.on_land / (double)summary.tally.seeds);
    observer_note(context->how.watcher, "Wrote %s", context->output);
    return LTVE_OK;
}

const command interpolate_command = {
    .name = "interpolate",
    .bit = FOR_INTERPOLATE,
    .summary = "Cut currents to a domain and window, and refine them",
    .arguments = "INPUT... [OPTION]...",
    .description =
        "Samples the space-time spline of the currents. With no --duration it runs to the\n"
        "last frame. Up to three more frames are kept on each side of the window for the\n"
        "next stage's spline; its default start is still the window's.\n",
    .examples = "  ltve interpolate raw/ --domain 150,260,-30,20 --start 2014-01-01 \\\n"
                "      --duration 50d -o velocity.nc\n",
    .output_help = "The file to write",
    .usual_output = "velocity.nc",
    .takes_velocity = true,
    .run = run,
};
