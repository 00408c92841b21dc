/* ltve eddies: the boundaries of coherent eddies as GeoJSON polygons. */
#include "commands/command.h"

#include "lines/extract.h"

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    if (call->inputs.count != 1)
        return FAIL(error, LTVE_USAGE, "eddies takes one fields file, but got %zu",
                    call->inputs.count);
    extraction job = {.input = call->inputs.items[0],
                      .output = context->output,
                      .history = context->command_line,
                      .options = &call->options,
                      .watcher = context->how.watcher};
    return eddies_extract(&job, error);
}

const command eddies_command = {
    .name = "eddies",
    .bit = FOR_EDDIES,
    .summary = "Outline coherent eddies as GeoJSON polygons",
    .arguments = "fields.nc [options] -o eddies.geojson",
    .description =
        "Finds the outermost nearly convex contour round each peak of LAVD, at every time\n"
        "step. The water inside stays together for the window. Make the file with\n"
        "--fields lavd,endpoint, and seeds at most a tenth of an eddy's radius apart.\n",
    .examples = "  ltve eddies fields.nc -o eddies.geojson\n"
                "  ltve eddies fields.nc --min-radius 30km --deficiency 0.01\n",
    .output_help = "The GeoJSON file",
    .usual_output = "eddies.geojson",
    .run = run,
};
