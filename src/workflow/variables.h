/* The variables of a pipeline, with make's rules for =, :=, ?=, += and $(NAME). */
#ifndef LTVE_WORKFLOW_VARIABLES_H
#define LTVE_WORKFLOW_VARIABLES_H

#include "base/text.h"
#include "settings/settings.h"

typedef struct {
    char *name;
    char *place; /* "file:line" of its last assignment; NULL if it was typed */
    text_buffer value;
    bool literal; /* the value is final; otherwise it is expanded at each use */
} variable;

/* Zero-initialise it. */
typedef struct {
    variable *items;
    size_t count, capacity;
    text_buffer as_written; /* every value in the files, to tell which names they use */
} variable_set;

/* `sign` is the character before the "=", or '='. A typed value stays, whatever a file assigns. */
ltve_status variables_assign(variable_set *set, const char *name, char sign, const char *value,
                             const char *place, ltve_error *error);
const variable *variables_find(const variable_set *set, const char *name); /* or NULL */
ltve_status variables_append_value(const variable_set *set, const variable *item, text_buffer *text,
                                   ltve_error *error);
bool variables_use(const variable_set *set, const char *name);
void variables_release(variable_set *set);

/* The setting that goes by `name` in pipelines, or NULL. */
const setting *variable_setting(const char *name);

#endif
