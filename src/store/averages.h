/* Statistics of fields over a period, in place of its windows. */
#ifndef LTVE_STORE_AVERAGES_H
#define LTVE_STORE_AVERAGES_H

#include "store/fields_file.h"

/* Writes the statistics in `earlier`, with one more window added, to an `averaged` file. */
typedef struct {
    fields_file *file;
    fields_place earlier; /* its path is NULL for a period's first window */
    bool keep_flagged;
} averager;

field_sink averager_sink(averager *sums);

#endif
