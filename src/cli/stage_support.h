/* What the commands interpolate, integrate, fields and run have in common. */
#ifndef LTVE_CLI_STAGE_SUPPORT_H
#define LTVE_CLI_STAGE_SUPPORT_H

#include "cli/command.h"
#include "pipeline/stages.h"
#include "read/dataset.h"

typedef struct {
    stage_options stage;
    dataset_options reader;
    const char *flow;
    size_t threads;
} stage_settings;

/* Each is stored in a stage_settings. */
extern const option window_option_list[], seed_option_list[], field_option_list[],
    speed_option_list[];

#define SETTING(member) offsetof(stage_settings, member)

ltve_status stage_context_from(const stage_settings *settings, const invocation *call,
                               const char *default_output, stage_context *context,
                               ltve_error *error);

typedef ltve_status particle_stage(velocity_input velocity, const stage_options *options,
                                   const stage_context *context, stage_summary *summary,
                                   ltve_error *error);

/* Opens the inputs or finds the flow, runs the stage, and reports. */
ltve_status run_particle_stage(particle_stage *stage, const stage_settings *settings,
                               const invocation *call, const char *default_output,
                               ltve_error *error);

void report_seeds(const stage_summary *summary, const stage_context *context);

#endif
