#include "cli/stage_support.h"

static ltve_status run(void *parsed, const invocation *call, ltve_error *error)
{
    const stage_settings *settings = parsed;
    if (call->inputs.count != 1)
        return FAIL(error, LTVE_USAGE, "give one file of trajectories, not %zu",
                    call->inputs.count);
    stage_context context;
    stage_summary summary;
    TRY(stage_context_from(settings, call, "fields.nc", &context, error));
    TRY(stage_fields(call->inputs.items[0], &settings->stage, &context, &summary, error));
    report_seeds(&summary, &context);
    return LTVE_OK;
}

const command fields_command = {
    .name = "fields",
    .summary = "Compute FTLE, LTVE and FSLE from stored trajectories",
    .arguments = "TRAJECTORIES [OPTION]...",
    .description = "Compares each trajectory with its neighbours'. The file comes from\n"
                   "`ltve integrate`, or from a tool such as OpenDrift or Parcels whose particles\n"
                   "started together on a regular mesh.\n",
    .examples = "  ltve fields trajectories.nc --fields ftle,ltve_frechet --order 2 -o fields.nc\n",
    .output_help = "The file to write (default: fields.nc)",
    .groups = (const option_group[]){{"Fields", field_option_list, 0},
                                     {"Speed", speed_option_list, 0},
                                     {0}},
    .settings_size = sizeof(stage_settings),
    .run = run,
};
