/* Deciding which finished work a series keeps. Nothing is removed here: what does not apply is set
 * aside until the series is whole, so a run with a wrong setting costs nothing if it is stopped. */
#ifndef LTVE_PIPELINE_SERIES_STOCK_H
#define LTVE_PIPELINE_SERIES_STOCK_H

#include "pipeline/series/parts.h"

/* Every rank calls it, and gets the same list. Settles the output's fate and the numerics, and
 * prepares the folder. */
ltve_status take_stock(series_plan *series, part_list *kept, ltve_error *error);

#endif
