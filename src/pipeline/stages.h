/* The stages. They differ only in how they connect a flow, a source of trajectories and the
 * diagnostics. Each writes its output under a temporary name and renames it when complete. */
#ifndef LTVE_PIPELINE_STAGES_H
#define LTVE_PIPELINE_STAGES_H

#include "base/lock.h"
#include "diagnose/field_plan.h"
#include "pipeline/outline.h"
#include "pipeline/series/conflict.h"
#include "pipeline/study.h"
#include "tracks/tally.h"

#define SPLIT_STEM "fields" /* with --split, the names in the folder -o begin so */

/* Processes that share a run, and see the same files. */
typedef struct process_team {
    size_t rank, size;
    size_t (*sum)(size_t value); /* waits for every rank */
} process_team;

typedef struct {
    const char *output, *command_line;
    execution how;
    const process_team *team; /* NULL if this process works alone */
    output_lock lock;         /* on the output; the first rank holds it for all */
    unsigned afresh_after;    /* the series_conflicts that --resume answers by starting afresh */
} stage_context;

/* What became of the particles that are flagged as having left the domain. */
typedef enum { EDGE_STOPPED, EDGE_EXTENDED, EDGE_TRACK_ENDED /* in another tool */ } edge_rule;

/* What was written, for the closing summary. */
typedef struct {
    size_t columns, rows; /* seeds, or the nodes of velocity */
    size_t times;         /* windows, or the frames of velocity */
    size_t reused;        /* windows that an earlier run had finished */
    seed_tally tally;
    calendar_kind calendar;
    double start, last_start, duration; /* of trajectories; the starts differ in a series */
    edge_rule edge;
    study_outline outline;
} stage_summary;

ltve_status stage_interpolate(currents *data, const settings *options, const stage_context *context,
                              stage_summary *summary, ltve_error *error);
ltve_status stage_integrate(velocity_input velocity, const settings *options,
                            const stage_context *context, stage_summary *summary,
                            ltve_error *error);
ltve_status stage_fields(const char *store, const settings *options, const stage_context *context,
                         stage_summary *summary, ltve_error *error);
ltve_status stage_run(velocity_input velocity, const settings *options,
                      const stage_context *context, stage_summary *summary, ltve_error *error);

#endif
