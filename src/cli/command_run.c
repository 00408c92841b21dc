#include "cli/stage_support.h"

static const option series_option_list[] = {
    {"--every", "D", OPTION_DURATION, SETTING(stage.series.every),
     "Start a window this often, all in one output with a time axis"},
    {"--count", "N", OPTION_COUNT, SETTING(stage.series.count),
     "The number of windows (default: as many as the data covers)"},
    {"--until", "DATE", OPTION_MOMENT, SETTING(stage.series.until),
     "Or the latest start of a window"},
    {"--resume", NULL, OPTION_SWITCH, SETTING(stage.series.resume),
     "Keep the windows that an earlier run finished, and add the rest"},
    {0},
};

static ltve_status run(void *settings, const invocation *call, ltve_error *error)
{
    return run_particle_stage(stage_run, settings, call, "fields.nc", error);
}

const command run_command = {
    .name = "run",
    .summary = "Go from currents to fields in one pass, storing nothing between",
    .arguments = "(INPUT... | --flow NAME) [OPTION]...",
    .description =
        "Gives what interpolate, integrate and fields give in turn, in less time and with\n"
        "no intermediate files. INPUT is a NetCDF file or a folder of them, and needs\n"
        "--duration.\n",
    .examples = "  ltve run raw/ --region 180,230,-17,8 --spacing 1/12 --start 2014-01-01 \\\n"
                "      --duration 50d -o fields.nc\n"
                "  ltve run raw/ --duration -30d --every 1d --count 90 --resume -o series.nc\n"
                "  ltve run --flow double-gyre --fields ftle,ltve_frechet -o gyre.nc\n",
    .output_help = "The file to write (default: fields.nc)",
    .groups = (const option_group[]){{"Window", window_option_list, 0},
                                     {"Seeds", seed_option_list, 0},
                                     {"Fields", field_option_list, 0},
                                     {"Series", series_option_list, 0},
                                     {"Reading", reader_options, SETTING(reader)},
                                     {"Speed", speed_option_list, 0},
                                     {0}},
    .settings_size = sizeof(stage_settings),
    .runs_on_ranks = true,
    .run = run,
};
