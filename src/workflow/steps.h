/* From a pipeline and make's targets to the commands that lead there. */
#ifndef LTVE_WORKFLOW_STEPS_H
#define LTVE_WORKFLOW_STEPS_H

#include "commands/command.h"
#include "workflow/pipeline.h"

typedef enum {
    STEP_GENERATE, /* the synthetic ocean, which is always the same */
    STEP_DOWNLOAD,
    STEP_COMPUTE,
    STEP_DRAW,
    STEP_VIEW
} step_kind;

enum { LINE_STAGES = 2 }; /* ridges and eddies */

typedef struct step {
    step_kind kind;
    invocation call;                    /* it has no command for STEP_DRAW and STEP_VIEW */
    text_buffer input_words;            /* for a shell */
    struct step *after;                 /* the step whose product it reads, or NULL */
    struct step *overlays[LINE_STAGES]; /* the lines on a picture; each may be NULL */
    label stamp;
    bool stale;
} step;

/* Each step comes after those whose products it reads. Zero-initialise it. */
typedef struct {
    step items[16]; /* more than there are stages */
    size_t count;
} step_list;

/* Release the list whatever the result. */
ltve_status steps_plan(const pipeline *source, const text_list *targets, step_list *steps,
                       ltve_error *error);
void steps_release(step_list *steps);

#endif
