/* The quality flags that a velocity links to through `ancillary_variables`. */
#ifndef LTVE_READ_QUALITY_H
#define LTVE_READ_QUALITY_H

#include "read/survey.h"

/* Gives `source`, which is `field` and the newest velocity, its checks. Those that the file's other
 * component has already are left to that one. */
ltve_status quality_link(const visit *at, const variable *field, layer *source, ltve_error *error);

/* Adds to the count that is reported. A frame that is read again counts once, by its largest part.
 * Threads may call it at once. */
void quality_count(survey *found, size_t frame, int direction, size_t vectors, size_t failed);

#endif
