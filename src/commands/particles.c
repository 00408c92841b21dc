#include "commands/particles.h"

#include <stdio.h>

#define ADVISED_SHARE 5.0 /* percent of seeds stopped at the edge */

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

void report_seeds(const stage_summary *summary, const stage_context *context)
{
    static const char *const fates[] = {[EDGE_STOPPED] = "stopped at the edge",
                                        [EDGE_EXTENDED] = "left the domain and kept moving",
                                        [EDGE_TRACK_ENDED] = "ended early"};
    const observer *watcher = context->how.watcher;
    const seed_tally *tally = &summary->tally;
    double percent = tally->seeds ? 100 / (double)tally->seeds : 0;
    double left = percent * (double)tally->left_domain;
    report_windows(summary, watcher);
    label seeds;
    if (summary->columns == 1) /* no mesh is that narrow */
        snprintf(seeds.text, sizeof seeds.text, "%zu station%s", summary->rows,
                 summary->rows == 1 ? "" : "s");
    else
        snprintf(seeds.text, sizeof seeds.text, "%zu seeds (%zu x %zu)",
                 summary->columns * summary->rows, summary->columns, summary->rows);
    observer_note(watcher, "%s: %.1f%% on land, %.1f%% %s", seeds.text,
                  percent * (double)tally->on_land, left, fates[summary->edge]);
    if (left >= ADVISED_SHARE && summary->edge == EDGE_STOPPED)
        observer_note(watcher, "Stopped particles draw false ridges, which `status` marks. Widen "
                               "--domain beyond --region, or try --boundary extend.");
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
        report_seeds(&summary, context);
    return status;
}
