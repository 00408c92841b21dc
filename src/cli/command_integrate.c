#include "cli/stage_support.h"

static ltve_status run(void *settings, const invocation *call, ltve_error *error)
{
    return run_particle_stage(stage_integrate, settings, call, "trajectories.nc", error);
}

const command integrate_command = {
    .name = "integrate",
    .summary = "Follow a mesh of particles, and store their trajectories",
    .arguments = "(INPUT... | --flow NAME) [OPTION]...",
    .description =
        "Integrates a trajectory from every seed, for `ltve fields` to compare. INPUT is\n"
        "a NetCDF file or a folder of them, and needs --duration.\n",
    .examples = "  ltve integrate velocity.nc --region 180,230,-17,8 --spacing 1/12 \\\n"
                "      --start 2014-01-01 --duration 50d -o trajectories.nc\n",
    .output_help = "The file to write (default: trajectories.nc)",
    .groups = (const option_group[]){{"Window", window_option_list, 0},
                                     {"Seeds", seed_option_list, 0},
                                     {"Reading", reader_options, SETTING(reader)},
                                     {"Speed", speed_option_list, 0},
                                     {0}},
    .settings_size = sizeof(stage_settings),
    .run = run,
};
