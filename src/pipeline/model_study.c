#include "pipeline/model_study.h"

#include "grid/chart/charted.h"

enum { SAMPLED_LINES = 64, NODES_PAST_FOLD = 32 };

/* Whole cells from zero, so that the seeds' positions are round numbers. */
static box rounded_inward(box area, double cell)
{
    const double slack = 1e-6;
    return (box){cell * ceil(area.west / cell - slack), cell * floor(area.east / cell + slack),
                 cell * ceil(area.south / cell - slack), cell * floor(area.north / cell + slack)};
}

ltve_status model_study_settle(study *work, double *spacing, ltve_error *error)
{
    const settings *options = work->options;
    TRY(charted_currents_open(work->velocity.data, options->domain, &work->plane, error));
    work->velocity.data = work->plane;
    if (work->coast.rules.slip)
        charted_currents_slip(work->plane);
    TRY(domain_select(work->plane, (optional_box){0}, &work->nodes, error));
    const grid_outline *outline = &chart_layout_of(work->plane->chart)->outline;
    *spacing = outline->cell;
    work->domain = outline->extent;
    work->region = rounded_inward(outline->extent, outline->cell);
    return options->region.given ? box_resolve(options->region.value, work->system.space,
                                               "--region", &work->region, error)
                                 : LTVE_OK;
}

/* Bounds on the plane. The second has x in the other turn, for seeds either side of a seam. */
static void enclose(box bounds[2], double x, double y)
{
    for (size_t i = 0; i < 2; i++) {
        double turned = i ? longitude_near(x, 0) : x;
        bounds[i] = (box){fmin(bounds[i].west, turned), fmax(bounds[i].east, turned),
                          fmin(bounds[i].south, y), fmax(bounds[i].north, y)};
    }
}

static double sampled(double low, double high, size_t line)
{
    return low + (high - low) * (double)line / (SAMPLED_LINES - 1);
}

/* Either of the region and the grid may be far the smaller, so both are sampled. */
static box seeds_on_plane(const study *work, box plane)
{
    const chart *map = work->plane->chart;
    const box region = work->region, nowhere = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    box bounds[] = {nowhere, nowhere};
    for (size_t row = 0; row < SAMPLED_LINES; row++) {
        double x[SAMPLED_LINES], y[SAMPLED_LINES], lon[SAMPLED_LINES], lat[SAMPLED_LINES];
        for (size_t i = 0; i < SAMPLED_LINES; i++) {
            x[i] = sampled(plane.west, plane.east, i);
            y[i] = sampled(plane.south, plane.north, row);
            lon[i] = (region.west + region.east) / 2;
        }
        chart_follow(map, SAMPLED_LINES, x, y, lon, lat);
        for (size_t i = 0; i < SAMPLED_LINES; i++) {
            if (lon[i] >= region.west && lon[i] <= region.east && lat[i] >= region.south &&
                lat[i] <= region.north)
                enclose(bounds, x[i], y[i]);
            lon[i] = sampled(region.west, region.east, i);
            lat[i] = sampled(region.south, region.north, row);
        }
        chart_from_world(map, SAMPLED_LINES, lon, lat, x, y);
        for (size_t i = 0; i < SAMPLED_LINES; i++)
            enclose(bounds, x[i], y[i]); /* which passes over NaN */
    }
    return bounds[work->nodes.periodic &&
                  bounds[1].east - bounds[1].west < bounds[0].east - bounds[0].west];
}

node_range model_study_home(const study *work)
{
    const chart_layout *layout = chart_layout_of(work->plane->chart);
    /* The image beyond a fold is read only where particles go. */
    grid_domain own = work->nodes;
    if (layout->part.fold_side)
        own.y.count = smaller_size(own.y.count / 2 + NODES_PAST_FOLD, own.y.count);
    size_t skipped = layout->part.fold_side < 0 ? work->nodes.y.count - own.y.count : 0;
    own.y.nodes += skipped;
    own.extent.south = own.y.nodes[0];
    own.extent.north = own.y.nodes[own.y.count - 1];
    double units_per_metre = layout->cell / (layout->outline.cell * metres_per_unit(layout->space));
    node_range home = nodes_near(&own, SPACE_UNITLESS, seeds_on_plane(work, own.extent),
                                 work->window.duration * units_per_metre);
    home.first_row += skipped;
    return home;
}
