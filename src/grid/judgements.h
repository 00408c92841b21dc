/* What a reader decided about imperfect data, in words, so that nothing is assumed in silence. */
#ifndef LTVE_GRID_JUDGEMENTS_H
#define LTVE_GRID_JUDGEMENTS_H

#include <stddef.h>

#include "base/observer.h"

#define MOST_JUDGEMENTS 32

typedef struct {
    const char *topic; /* a word in lower case, such as "mask" */
    const char *format;
    char text[400];
    bool told;
} judgement;

/* Zero-initialise it. Callers make sure that two never change it at once. */
typedef struct {
    judgement items[MOST_JUDGEMENTS];
    size_t count;
} judgements;

/* It replaces an earlier one of the same format, so that many files or frames give one line.
 * `topic` and `format` are literals. */
void judgement_add(judgements *made, const char *topic, const char *format, ...) PRINTF_LIKE(3);

/* Gives a note for each that has not been told yet. */
void judgements_tell(judgements *made, const observer *watcher);

#endif
