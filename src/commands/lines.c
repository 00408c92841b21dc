/* ltve ridges and ltve eddies: from a fields file to GeoJSON. */
#include "commands/command.h"

#include "lines/extract.h"

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    if (call->inputs.count != 1)
        return FAIL(error, LTVE_USAGE, "%s takes one fields file, but got %zu", call->chosen->name,
                    call->inputs.count);
    extraction job = {.input = call->inputs.items[0],
                      .output = context->output,
                      .history = context->command_line,
                      .options = &call->options,
                      .watcher = context->how.watcher};
    return (call->chosen->bit == FOR_EDDIES ? eddies_extract : ridges_extract)(&job, error);
}

const command ridges_command = {
    .name = "ridges",
    .bit = FOR_RIDGES,
    .summary = "Trace a field's ridges as GeoJSON lines",
    .arguments = "fields.nc [options] -o ridges.geojson",
    .description =
        "Finds the height ridges of a field at every time step, to a fraction of a\n"
        "cell. Those of a forward field repel water; those of a backward one attract it.\n",
    .examples = "  ltve ridges fields.nc --field ltve_l2 -o ridges.geojson\n"
                "  ltve ridges fields.nc --smooth 15km --threshold 0.08 --min-length 300km\n",
    .output_help = "The GeoJSON file",
    .usual_output = "ridges.geojson",
    .run = run,
};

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
