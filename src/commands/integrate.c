#include "commands/particles.h"

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    return run_particle_stage(stage_integrate, call, context, error);
}

const command integrate_command = {
    .name = "integrate",
    .bit = FOR_INTEGRATE,
    .summary = "Follow a mesh of particles, and store their trajectories",
    .arguments = "(INPUT... | --flow NAME) [OPTION]...",
    .description =
        "Integrates a trajectory from every seed, for `ltve fields` to compare. INPUT is\n"
        "a NetCDF file or a folder of them, and needs --duration.\n",
    .examples = "  ltve integrate velocity.nc --region 180,230,-17,8 --spacing 1/12 \\\n"
                "      --start 2014-01-01 --duration 50d -o trajectories.nc\n",
    .output_help = "The file to write",
    .usual_output = "trajectories.nc",
    .takes_velocity = true,
    .run = run,
};
