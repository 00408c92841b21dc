#include "grid/frame_times.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

bool frames_covering(const double *times, size_t count, double earlier, double later, size_t margin,
                     frame_range *range)
{
    if (count == 0 || !(earlier >= times[0] - TIME_TOLERANCE) ||
        !(later <= times[count - 1] + TIME_TOLERANCE))
        return false;
    size_t first = 0;
    for (size_t beyond = count; beyond - first > 1;) {
        size_t middle = (first + beyond) / 2;
        *(times[middle] <= earlier + TIME_TOLERANCE ? &first : &beyond) = middle;
    }
    size_t last = first;
    while (last + 1 < count && times[last] < later - TIME_TOLERANCE)
        last++;
    first = first > margin ? first - margin : 0;
    last = count - 1 - last > margin ? last + margin : count - 1;
    *range = (frame_range){first, last - first + 1};
    return true;
}

double usual_interval(const double *times, size_t count)
{
    if (count < 2)
        return 0;
    double *intervals = malloc((count - 1) * sizeof *intervals);
    if (!intervals) /* the mean serves nearly as well */
        return (times[count - 1] - times[0]) / (double)(count - 1);
    for (size_t i = 0; i + 1 < count; i++)
        intervals[i] = times[i + 1] - times[i];
    double median = gsl_stats_select(intervals, 1, count - 1, (count - 2) / 2);
    free(intervals);
    return median;
}
