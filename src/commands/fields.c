#include "commands/particles.h"

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    if (call->inputs.count != 1)
        return FAIL(error, LTVE_USAGE, "give one file of trajectories, not %zu",
                    call->inputs.count);
    stage_summary summary;
    TRY(stage_fields(call->inputs.items[0], &call->options, context, &summary, error));
    report_seeds(&summary, &call->options, context);
    return LTVE_OK;
}

const command fields_command = {
    .name = "fields",
    .bit = FOR_FIELDS,
    .summary = "Compute FTLE, LTVE and FSLE from stored trajectories",
    .arguments = "TRAJECTORIES [OPTION]...",
    .description = "Compares each trajectory with its neighbours'. The file comes from\n"
                   "`ltve integrate`, or from a tool such as OpenDrift or Parcels whose particles\n"
                   "started together on a regular mesh.\n",
    .examples = "  ltve fields trajectories.nc --fields ftle,ltve_frechet --order 2 -o fields.nc\n",
    .output_help = "The file to write",
    .usual_output = "fields.nc",
    .run = run,
};
