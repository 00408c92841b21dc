/* The commands, which the program, pipelines and the C interface all run in the same way. */
#ifndef LTVE_COMMANDS_COMMAND_H
#define LTVE_COMMANDS_COMMAND_H

#include "pipeline/stages.h"
#include "settings/settings.h"

typedef struct command command;

/* One use of a command. */
typedef struct {
    const command *chosen;
    settings options;
    text_list inputs;         /* the arguments that are not options */
    velocity_input velocity;  /* borrowed, in place of inputs; or else zero */
    const char *command_line; /* for `history`; NULL to have it written from the settings */
    const process_team *team; /* the ranks of an MPI job, or NULL */
    const observer *watcher;  /* progress and notes, or NULL */
    unsigned afresh_after;    /* the series_conflicts that --resume answers by starting afresh */
    text_buffer report;       /* the answer of a command that writes no file, in whole lines */
} invocation;

struct command {
    const char *name;
    unsigned bit;             /* FOR_..., which picks its settings */
    const char *summary;      /* one line, for the list of commands */
    const char *arguments;    /* the usage line after "ltve NAME " */
    const char *description;  /* wrapped by hand at 80 columns, ending in a newline */
    const char *examples;     /* likewise, indented by two spaces */
    const char *epilogue;     /* likewise, or NULL */
    const char *output_help;  /* what -o names */
    const char *usual_output; /* or NULL */
    bool takes_velocity;      /* an invocation's `velocity` */
    bool runs_on_ranks;
    bool fills_folder; /* -o is a folder, which the command locks by itself */
    ltve_status (*run)(invocation *call, const stage_context *context, ltve_error *error);
};

extern const command *const commands[]; /* ends with NULL */

ltve_status command_find(const char *name, const command **found, ltve_error *error);

invocation invocation_of(const command *chosen);
ltve_status invocation_run(invocation *call, ltve_error *error);
void invocation_release(invocation *call);

/* Appends the command's name, inputs and options, quoted for a shell. */
void invocation_append_words(const invocation *call, text_buffer *line);

/* The caller's own velocity, the currents in the inputs, or the flow. Close it in any case. */
ltve_status invocation_open_velocity(const invocation *call, velocity_input *velocity,
                                     ltve_error *error);
void invocation_close_velocity(const invocation *call, velocity_input velocity);

#endif
