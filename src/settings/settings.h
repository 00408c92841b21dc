/* What a user can ask for. table.h has a row for each setting. */
#ifndef LTVE_SETTINGS_SETTINGS_H
#define LTVE_SETTINGS_SETTINGS_H

#include "base/parse.h"
#include "base/text.h"

typedef enum {
    KIND_SWITCH,
    KIND_TEXT,
    KIND_CHOICE,    /* one of the words between the bars of its placeholder, in lower case */
    KIND_TEXT_LIST, /* it may be given several times */
    KIND_COUNT,     /* 1 or more; 0 if it has no value */
    KIND_WHOLE,     /* 0 or more */
    KIND_NUMBER,    /* from here on, the member begins with `given` */
    KIND_BOX,
    KIND_DURATION,
    KIND_DISTANCE,
    KIND_MOMENT
} setting_kind;

/* The type of each kind's member. */
#define VALUE_SWITCH bool
#define VALUE_TEXT const char *
#define VALUE_CHOICE const char *
#define VALUE_TEXT_LIST text_list
#define VALUE_COUNT size_t
#define VALUE_WHOLE size_t
#define VALUE_NUMBER optional_number
#define VALUE_BOX optional_box
#define VALUE_DURATION quantity
#define VALUE_DISTANCE quantity
#define VALUE_MOMENT moment

/* The commands, as bits. */
enum {
    FOR_FETCH = 1 << 0,
    FOR_INFO = 1 << 1,
    FOR_INTERPOLATE = 1 << 2,
    FOR_INTEGRATE = 1 << 3,
    FOR_FIELDS = 1 << 4,
    FOR_RUN = 1 << 5,
    FOR_RIDGES = 1 << 6,
    FOR_EDDIES = 1 << 7
};

/* The first stage whose product a setting changes. */
typedef enum {
    AFFECTS_NOTHING,
    AFFECTS_DOWNLOAD,
    AFFECTS_VELOCITY,
    AFFECTS_TRAJECTORIES,
    AFFECTS_FIELDS,
    AFFECTS_LINES,
    AFFECTS_PICTURE
} affected_stage;

typedef enum {
    GROUP_CHOOSING,
    GROUP_SOURCE,
    GROUP_WINDOW,
    GROUP_REFINING,
    GROUP_SEEDS,
    GROUP_FIELDS,
    GROUP_SERIES,
    GROUP_READING,
    GROUP_CHECKING,
    GROUP_RIDGES,
    GROUP_EDDIES,
    GROUP_PICTURES,
    GROUP_TRANSFERS,
    GROUP_SPEED,
    GROUP_GENERAL,
    GROUP_COUNT
} group_name;

typedef struct {
    const char *title;
    unsigned commands; /* none if only pipelines have it */
    affected_stage stage;
    const char *prefix; /* of the names in pipelines */
} setting_group;

extern const setting_group setting_groups[GROUP_COUNT];

#define OWN_RECORD ""       /* as `attribute`: the code that uses it records what is needed */
#define NOT_IN_PIPELINES "" /* as `variable` */

typedef struct {
    const char *name; /* "fsle_ratio" */
    setting_kind kind;
    group_name group;
    size_t offset;
    const char *placeholder, *help;

    /* A row may leave out any of the rest. */
    const char *usual;     /* the default, as it would be typed */
    const char *settled;   /* or a default that depends on the data, in words; implies OWN_RECORD */
    const char *attribute; /* what outputs record it as, and --resume compares; default: `name` */
    const char *variable;  /* its name in pipelines, if that is not the usual one */
    const char *one_of;    /* settings with the same word here are alternatives */
    const char *for_fields; /* it needs one of these, with blanks between, among --fields */
    bool for_files;         /* it makes no sense with --flow */
    bool essential;         /* --help shows it first */
    unsigned also;          /* commands that take it, beside its group's */
    char letter;            /* its short option */
} setting;

enum {
#define SETTING(name, ...) SETTING_##name,
#include "settings/table.h"
#undef SETTING
    SETTING_COUNT
};

extern const setting setting_table[SETTING_COUNT];

/* A member holds its default until it is set, but is then not `given`. */
typedef struct {
#define SETTING(name, kind, ...) VALUE_##kind name;
#include "settings/table.h" /* NOLINT(readability-duplicate-include) */
#undef SETTING
    text_list typed[SETTING_COUNT]; /* the text of each, which members may point into */
} settings;

/* It allocates nothing until a setting is set. */
settings settings_defaults(void);
void settings_release(settings *options);

/* Parses and copies `text`; a switch takes yes or no. NULL restores the default. A failure names
 * the option, and leaves the setting as it was. */
ltve_status settings_set(settings *options, const setting *row, const char *text,
                         ltve_error *error);

/* Whether it was set. A switch must be on. */
bool settings_given(const settings *options, const setting *row);

/* Whether another of its alternatives was set. */
bool settings_displaced(const settings *options, const setting *row);

/* Appends " --option VALUE", quoted for a shell, if it was set. */
void settings_append_option(const settings *options, const setting *row, text_buffer *line);

static inline const void *settings_value(const settings *options, const setting *row)
{
    return (const char *)options + row->offset;
}

/* Among the settings of `commands`, by any of --fsle-ratio, fsle-ratio and fsle_ratio, or -o. */
ltve_status setting_find(const char *name, unsigned commands, const setting **found,
                         ltve_error *error);

static inline bool setting_is_for(const setting *row, unsigned commands)
{
    return (setting_groups[row->group].commands | row->also) & commands;
}

label setting_option(const setting *row);   /* "--fsle-ratio" */
label setting_variable(const setting *row); /* "FSLE_RATIO"; "" if pipelines do not have it */

/* The attribute that holds its value in NetCDF outputs; NULL if it has none, or OWN_RECORD. */
const char *setting_attribute(const setting *row);

/* Appends its help, with its default. */
void setting_append_help(const setting *row, text_buffer *text);

#define EACH_SETTING(row)                                                                          \
    for (const setting *(row) = setting_table; (row) < setting_table + SETTING_COUNT; (row)++)

#endif
