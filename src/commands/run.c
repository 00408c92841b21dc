#include "commands/particles.h"

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    return run_particle_stage(stage_run, call, context, error);
}

const command run_command = {
    .name = "run",
    .bit = FOR_RUN,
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
    .output_help = "The file to write, or with --split the folder",
    .usual_output = "fields.nc",
    .takes_velocity = true,
    .runs_on_ranks = true,
    .run = run,
};
