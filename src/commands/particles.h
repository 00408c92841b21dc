/* What the commands integrate, fields and run have in common. */
#ifndef LTVE_COMMANDS_PARTICLES_H
#define LTVE_COMMANDS_PARTICLES_H

#include "commands/command.h"

typedef ltve_status particle_stage(velocity_input velocity, const settings *options,
                                   const stage_context *context, stage_summary *summary,
                                   ltve_error *error);

/* Opens the velocity, runs the stage, and reports. */
ltve_status run_particle_stage(particle_stage *stage, const invocation *call,
                               const stage_context *context, ltve_error *error);

void report_seeds(const stage_summary *summary, const settings *options,
                  const stage_context *context);

#endif
