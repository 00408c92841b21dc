/* ltve ridges: a field's ridges as GeoJSON lines. */
#include "cli/command.h"

#include "lines/extract.h"

static const option ridge_option_table[] = {
    {"--field", "NAME", OPTION_TEXT, offsetof(ridge_options, field),
     "The field (default: ftle, or else the file's first)"},
    {"--smooth", "WIDTH", OPTION_DISTANCE, offsetof(ridge_options, smooth),
     "Gaussian sigma, in cells or like 20km; 0 for none (default: 1)"},
    {"--percentile", "P", OPTION_NUMBER, offsetof(ridge_options, percentile),
     "Keep ridges above this percentile of each time step (default: 85)"},
    {"--threshold", "VALUE", OPTION_NUMBER, offsetof(ridge_options, threshold),
     "Or above this value, in the field's units"},
    {"--min-length", "LENGTH", OPTION_DISTANCE, offsetof(ridge_options, min_length),
     "Drop shorter lines: 200km, or a number on a plane (default: the length of 20 cells)"},
    {"--keep-flagged", NULL, OPTION_SWITCH, offsetof(ridge_options, keep_flagged),
     "Also use values from particles that touched land or were stopped"},
    {0},
};

static const option_group groups[] = {{"Ridges", ridge_option_table, 0}, {0}};

static ltve_status run(void *settings, const invocation *call, ltve_error *error)
{
    if (call->inputs.count != 1)
        return FAIL(error, LTVE_USAGE, "ridges takes one fields file, but got %zu",
                    call->inputs.count);
    return ridges_extract(call->inputs.items[0], call->output ? call->output : "ridges.geojson",
                          settings, call->command_line, call->watcher, error);
}

const command ridges_command = {
    .name = "ridges",
    .summary = "Trace a field's ridges as GeoJSON lines",
    .arguments = "fields.nc [options] -o ridges.geojson",
    .description =
        "Finds the height ridges of a field at every time step, to a fraction of a\n"
        "cell. Those of a forward field repel water; those of a backward one attract it.\n",
    .examples = "  ltve ridges fields.nc --field ltve_l2 -o ridges.geojson\n"
                "  ltve ridges fields.nc --smooth 15km --threshold 0.08 --min-length 300km\n",
    .output_help = "The GeoJSON file (default: ridges.geojson)",
    .groups = groups,
    .settings_size = sizeof(ridge_options),
    .run = run,
};
