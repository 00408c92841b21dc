/* Running statistics of a field at one seed. They are their own state: adding a value needs only
 * what an output stores, so a mean can be carried on from a file to the very same bits. */
#ifndef LTVE_DIAGNOSE_STATISTICS_H
#define LTVE_DIAGNOSE_STATISTICS_H

#include "diagnose/diagnostic.h"

/* With a count of 0, the rest means nothing. */
typedef struct {
    double mean;
    double deviation; /* of the population; for directions the circular one, sqrt(-2 ln R) */
    float largest;    /* for longitudes, the farthest east */
    int count;
} statistics;

statistics statistics_add(statistics so_far, float value, mean_kind kind);

#endif
