/* A subcommand as a table: the table drives parsing, help and suggestions. */
#ifndef LTVE_CLI_COMMAND_H
#define LTVE_CLI_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/observer.h"

/* The type of the member that an option is stored in. */
typedef enum {
    OPTION_SWITCH,    /* bool */
    OPTION_TEXT,      /* const char * */
    OPTION_TEXT_LIST, /* text_list; the option may be repeated */
    OPTION_COUNT,     /* size_t, 1 or more; 0 if not given */
    OPTION_LEVEL,     /* size_t, 0 or more */
    OPTION_NUMBER,    /* optional_number */
    OPTION_BOX,       /* optional_box */
    OPTION_DURATION,  /* quantity */
    OPTION_DISTANCE,  /* quantity */
    OPTION_MOMENT     /* moment */
} option_type;

typedef struct {
    const char **items;
    size_t count, capacity;
} text_list;

typedef struct {
    const char *name;        /* "--region" */
    const char *placeholder; /* "W,E,S,N"; NULL for a switch */
    option_type type;
    size_t offset; /* within the group's struct */
    const char *help;
} option;

typedef struct {
    const char *title;
    const option *options; /* ends with a NULL name */
    size_t offset;         /* of the group's struct within the command's settings */
} option_group;

/* What every command gets. --quiet and --help are handled for it. */
typedef struct {
    text_list inputs;                /* the arguments that are not options */
    const char *output;              /* -o or --output; NULL if not given */
    const char *command_line;        /* quoted for a shell, for `history` */
    const struct process_team *team; /* the ranks of an MPI job, or NULL */
    const observer *watcher;         /* progress and notes on stderr; silent under --quiet */
} invocation;

typedef struct {
    const char *name;
    const char *summary;        /* one line, for the list of commands */
    const char *arguments;      /* the usage line after "ltve NAME " */
    const char *description;    /* wrapped by hand at 80 columns, ending in a newline */
    const char *examples;       /* likewise, indented by two spaces */
    const char *epilogue;       /* likewise, or NULL */
    const char *output_help;    /* NULL if the command takes no -o */
    const option_group *groups; /* ends with a NULL title */
    size_t settings_size;       /* `run` gets this many bytes, zeroed and then parsed into */

    bool runs_on_ranks;

    /* main prints the error, and exits with 2 for LTVE_USAGE and 1 for any other failure. */
    ltve_status (*run)(void *settings, const invocation *call, ltve_error *error);
} command;

/* --u, --v, --velocity-units and --depth, stored in a dataset_options. */
extern const option reader_options[];

#endif
