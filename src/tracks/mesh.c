#include "tracks/mesh.h"

#include <math.h>

#define INCLUSIVE_SLACK 1e-6 /* of the spacing */

ltve_status mesh_over(box region, double spacing, bool periodic, seed_mesh *mesh, ltve_error *error)
{
    if (!(spacing > 0))
        return FAIL(error, LTVE_USAGE, "--spacing must be above zero");
    double columns = floor((region.east - region.west) / spacing + INCLUSIVE_SLACK) + 1;
    double rows = floor((region.north - region.south) / spacing + INCLUSIVE_SLACK) + 1;
    bool wraps = periodic && columns >= 360 / spacing - 1e-3 && columns > 3;
    if (wraps) /* a last column nearer than half a spacing to the first goes too */
        columns = round(360 / spacing);
    if (columns < 2 || rows < 2)
        return FAIL(error, LTVE_USAGE,
                    "--spacing %g leaves %g x %g seeds in the region; at least 2 x 2 are needed",
                    spacing, columns, rows);
    if (!(columns * rows <= MOST_SEEDS))
        return FAIL(error, LTVE_TOO_LARGE,
                    "--spacing %g would need %.6g x %.6g seeds, past the limit of %g; widen it or "
                    "choose a smaller --region",
                    spacing, columns, rows, MOST_SEEDS);
    *mesh = (seed_mesh){region.west,     region.south, spacing, spacing,
                        (size_t)columns, (size_t)rows, wraps};
    return LTVE_OK;
}

ltve_status require_sample_count(double samples, ltve_error *error)
{
    if (samples < 2)
        return FAIL(error, LTVE_USAGE, "--samples must be at least 2, for the two ends");
    if (!(samples <= MOST_SAMPLES))
        return FAIL(error, LTVE_TOO_LARGE, "--samples %.0f is past the limit of %.0f", samples,
                    MOST_SAMPLES);
    return LTVE_OK;
}
