#include "pipeline/station_study.h"

#include <math.h>

#include "stations/meshes.h"

#define LARGE_DOMAIN 1e6 /* nodes */

/* The region sets the default step and LAVD's mean, so leaving it as a full mesh has it gives that
 * mesh's values. But it is also read whole, which for a few stations on the globe is a waste. */
static bool region_is_a_waste(const study *work)
{
    return !work->options->region.given && !work->plane &&
           !(work->plan.path_values & 1U << PATH_LAVD) &&
           (double)work->nodes.x.count * (double)work->nodes.y.count > LARGE_DOMAIN;
}

ltve_status station_study_settle(study *work, bool periodic, ltve_error *error)
{
    const settings *options = work->options;
    station_set *set = &work->stations;
    if (!options->seeds)
        return LTVE_OK;
    *set = (station_set){.system = work->system,
                         .domain = work->domain,
                         .spacing = work->plan.mesh.dy,
                         .side = options->order == 3 ? 5 : 3};
    if (periodic || work->plane) {
        set->domain.west = -INFINITY;
        set->domain.east = INFINITY;
    }
    if (work->plane) { /* it marks the seeds that are off its grid */
        set->domain.north = work->system.space == SPACE_SPHERE ? 90 : INFINITY;
        set->domain.south = -set->domain.north;
    }
    TRY(station_set_read(set, options->seeds, error));
    if (!region_is_a_waste(work))
        return LTVE_OK;
    work->region = station_set_extent(set);
    return LTVE_OK;
}

seed_mesh study_output_mesh(const study *work)
{
    return study_stations(work) ? station_column(&work->stations) : work->plan.mesh;
}
