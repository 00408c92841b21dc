#include "diagnose/statistics.h"

#include <float.h>
#include <math.h>

/* Welford's update. */
static void add_plain(statistics *sums, double value)
{
    double before = sums->count, distance = value - sums->mean;
    double squares = sums->deviation * sums->deviation + distance * distance / (before + 1);
    sums->mean += distance / (before + 1);
    sums->deviation = sqrt(squares * before / (before + 1));
}

/* The mean of unit vectors, with `turn` degrees to the circle. Its length R is kept as the
 * deviation, and the sum is taken along the mean so far. */
static void add_direction(statistics *sums, double value, double turn)
{
    double radians = 2 * M_PI / turn, before = sums->count;
    double spread = sums->deviation * radians, angle = (value - sums->mean) * radians;
    double along = before * exp(-spread * spread / 2) + cos(angle), across = sin(angle);
    double length = fmin(fmax(hypot(along, across) / (before + 1), DBL_MIN), 1);
    sums->mean += atan2(across, along) / radians;
    sums->deviation = sqrt(fabs(2 * log(length))) / radians;
}

statistics statistics_add(statistics so_far, float value, mean_kind kind)
{
    if (so_far.count == 0)
        return (statistics){value, 0, value, 1};
    statistics sums = so_far;
    if (kind == MEAN_PLAIN)
        add_plain(&sums, value);
    else
        add_direction(&sums, value, kind == MEAN_AXIAL ? 180 : 360);
    if (kind == MEAN_AXIAL)
        sums.mean = remainder(sums.mean, 180);
    if (kind == MEAN_LONGITUDE) /* on the mean's side of any seam */
        value = (float)(value + 360 * round((sums.mean - value) / 360));
    sums.largest = fmaxf(sums.largest, value);
    sums.count++;
    return sums;
}
