#include "cli/stage_support.h"

#define ADVISED_SHARE 5.0 /* percent of seeds stopped at the edge */

ltve_status stage_context_from(const stage_settings *settings, const invocation *call,
                               const char *default_output, stage_context *context,
                               ltve_error *error)
{
    *context = (stage_context){.output = call->output ? call->output : default_output,
                               .command_line = call->command_line,
                               .team = call->team};
    return execution_init(&context->how, settings->threads, call->watcher, error);
}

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
    observer_note(watcher, "%zu seeds (%zu x %zu): %.1f%% on land, %.1f%% %s",
                  summary->columns * summary->rows, summary->columns, summary->rows,
                  percent * (double)tally->on_land, left, fates[summary->edge]);
    if (left >= ADVISED_SHARE && summary->edge == EDGE_STOPPED)
        observer_note(watcher, "Stopped particles draw false ridges, which `status` marks. Widen "
                               "--domain beyond --region, or try --boundary extend.");
    observer_note(watcher, "Wrote %s", context->output);
}

static ltve_status open_velocity(const stage_settings *settings, const invocation *call,
                                 velocity_input *velocity, ltve_error *error)
{
    const dataset_options *reader = &settings->reader;
    if ((settings->flow != NULL) == (call->inputs.count > 0))
        return FAIL(error, LTVE_USAGE, "give either input files or --flow NAME");
    if (!settings->flow && !settings->stage.window.duration.given)
        return FAIL(error, LTVE_USAGE, "--duration is required, as in --duration 30d");
    if (!settings->flow)
        return dataset_open(call->inputs.items, call->inputs.count, reader, call->watcher,
                            &velocity->data, error);
    if (reader->u_name || reader->v_name || reader->velocity_units || reader->depth.given)
        return FAIL(error, LTVE_USAGE,
                    "--u, --v, --velocity-units and --depth are for files, not for --flow");
    return formula_find(settings->flow, &velocity->formula, error);
}

ltve_status run_particle_stage(particle_stage *stage, const stage_settings *settings,
                               const invocation *call, const char *default_output,
                               ltve_error *error)
{
    stage_context context;
    velocity_input velocity = {0};
    TRY(stage_context_from(settings, call, default_output, &context, error));
    TRY(open_velocity(settings, call, &velocity, error));
    stage_summary summary;
    ltve_status status = stage(velocity, &settings->stage, &context, &summary, error);
    if (velocity.data)
        velocity.data->close(velocity.data);
    if (status == LTVE_OK)
        report_seeds(&summary, &context);
    return status;
}
