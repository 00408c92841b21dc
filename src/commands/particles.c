#include "commands/particles.h"

#include "commands/advice.h"

/* The dates are shown because a default start is easily not the one that was meant. */
static void report_windows(const stage_summary *summary, const observer *watcher)
{
    label start = label_time(summary->calendar, summary->start);
    if (summary->times > 1)
        observer_note(watcher, "%zu windows, starting from %s to %s", summary->times, start.text,
                      label_time(summary->calendar, summary->last_start).text);
    else
        observer_note(watcher, "From %s to %s", start.text,
                      label_time(summary->calendar, summary->start + summary->duration).text);
    if (summary->reused)
        observer_note(watcher, "Kept %zu of %zu from an earlier run", summary->reused,
                      summary->times);
}

void report_seeds(const stage_summary *summary, const settings *options,
                  const stage_context *context)
{
    const observer *watcher = context->how.watcher;
    advise_on_resolution(summary, options, watcher);
    report_windows(summary, watcher);
    report_fates(summary, options, watcher);
    observer_note(watcher, "Wrote %s", context->output);
}

ltve_status run_particle_stage(particle_stage *stage, const invocation *call,
                               const stage_context *context, ltve_error *error)
{
    velocity_input velocity;
    stage_summary summary;
    ltve_status status = invocation_open_velocity(call, &velocity, error);
    if (status == LTVE_OK)
        status = stage(velocity, &call->options, context, &summary, error);
    invocation_close_velocity(call, velocity);
    if (status == LTVE_OK)
        report_seeds(&summary, &call->options, context);
    return status;
}
