/* Which steps are out of date. */
#ifndef LTVE_WORKFLOW_STALENESS_H
#define LTVE_WORKFLOW_STALENESS_H

#include "workflow/steps.h"

/* Sets the step's `stamp` and `stale`, from the files as they are now. The steps before it have
 * been judged. If one that it reads from is stale, so is this one. */
ltve_status step_judge(step *judged, ltve_error *error);

/* Call it once the step has run. */
ltve_status step_conclude(step *done, ltve_error *error);

#endif
