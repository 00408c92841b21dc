#include "flow/spline/crossing.h"

#include <math.h>

/* The cells that the fastest and that typical water cross in an RK4 step. docs/performance.md has
 * the errors that follow. */
#define TOP_CELLS_PER_STEP 2.5
#define TYPICAL_CELLS_PER_STEP (1.0 / 3)

#define USUAL_DRIFT 0.125 /* m/s; outside jets, water seldom makes more headway */
enum { LEAST_MARGIN = 24, SMALL_DOMAIN = 1 << 17 }; /* nodes */

/* Towards the poles cells narrow without the currents gaining finer detail. */
static double narrowing_at(space_kind space, double latitude)
{
    return space == SPACE_SPHERE ? fmax(cos(latitude * RADIANS_PER_DEGREE), 0.5) : 1;
}

static double shortest_interval(grid_axis axis, size_t first, size_t end)
{
    double shortest = INFINITY;
    for (size_t i = first ? first : 1; i <= end && i < axis.count; i++)
        shortest = fmin(shortest, axis.nodes[i] - axis.nodes[i - 1]);
    return shortest;
}

crossing_rates frame_crossing_rates(const grid_domain *domain, space_kind space,
                                    const frame_values *values, node_range part)
{
    const node_range range = values->range;
    const size_t first = column_within(range, part.first_column, domain->x.count);
    double width = shortest_interval(domain->x, 0, domain->x.count), top = 0, total = 0;
    size_t moving = 0;
    for (size_t row = part.first_row; row < part.first_row + part.rows; row++) {
        double per_x = 1 / (width * narrowing_at(space, domain->y.nodes[row]));
        double per_y = 1 / shortest_interval(domain->y, row, row + 1);
        const size_t line = (row - range.first_row) * range.columns;
        for (size_t i = first; i < first + part.columns; i++) {
            size_t at = line + (i < range.columns ? i : i - range.columns);
            double across = values->u[at] * per_x, along = values->v[at] * per_y;
            double squared = across * across + along * along;
            top = squared > top ? squared : top;
            total += squared;
            moving += squared > 0;
        }
    }
    return (crossing_rates){sqrt(top) / metres_per_unit(space),
                            sqrt(total / fmax((double)moving, 1)) / metres_per_unit(space)};
}

double crossing_step(crossing_rates rates)
{
    double rate = fmax(rates.top / TOP_CELLS_PER_STEP, rates.typical / TYPICAL_CELLS_PER_STEP);
    return rate > 0 ? 1 / rate : INFINITY;
}

/* The nodes from `low` to `high`, with a margin on each side. */
static index_span nodes_between(grid_axis axis, bool periodic, double low, double high,
                                double margin)
{
    margin = fmax(margin, LEAST_MARGIN * axis_spacing(axis));
    low -= margin;
    high += margin;
    if (periodic && !(high - low < 360))
        return (index_span){0, axis.count};
    double shift = periodic ? 360 * floor((low - axis.nodes[0]) / 360) : 0;
    index_span found = {0, 0};
    for (size_t i = 0; i < axis.count * (periodic ? 2 : 1); i++) {
        size_t index = i < axis.count ? i : i - axis.count;
        double node = axis.nodes[index] + shift + (i < axis.count ? 0 : 360);
        if (node >= low && node <= high && !found.count++)
            found.first = index;
    }
    return found.count ? found : (index_span){0, axis.count};
}

node_range nodes_near(const grid_domain *domain, space_kind space, box region, double duration)
{
    double margin = USUAL_DRIFT * fabs(duration) / metres_per_unit(space);
    index_span columns =
        nodes_between(domain->x, domain->periodic, region.west, region.east,
                      margin / narrowing_at(space, (region.south + region.north) / 2));
    index_span rows = nodes_between(domain->y, false, region.south, region.north, margin);
    size_t all = domain->x.count * domain->y.count;
    if (all <= SMALL_DOMAIN || 2 * columns.count * rows.count > all)
        return (node_range){0, domain->x.count, 0, domain->y.count};
    return (node_range){columns.first, columns.count, rows.first, rows.count};
}
