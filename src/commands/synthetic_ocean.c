/* ltve synthetic-ocean: the demo's currents. The list of commands leaves it out. */
#include "store/synthetic_ocean.h"
#include "commands/command.h"

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    if (call->inputs.count)
        return FAIL(error, LTVE_USAGE, "synthetic-ocean reads nothing; put -o before the file");
    return synthetic_ocean_write(context->output, error);
}

const command synthetic_ocean_command = {
    .name = "synthetic-ocean",
    .bit = 1U << 30, /* no group of settings is its own */
    .summary = "Write made-up currents",
    .arguments = "[-o ocean.nc]",
    .description = "Writes made-up currents in the layout of OSCAR's third-degree product: a\n"
                   "meandering jet, drifting eddies and an island, for 120 days from 2020-01-01.\n",
    .examples = "  ltve synthetic-ocean -o ocean.nc\n",
    .output_help = "The file to write",
    .usual_output = "ocean.nc",
    .run = run,
};
