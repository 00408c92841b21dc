#include "grid/domain.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define EDGE_TOLERANCE 1e-3 /* cells; an edge typed as 10.3333 means the node at 10 1/3 */

label label_box(box area)
{
    label result;
    snprintf(result.text, sizeof result.text, "%g,%g,%g,%g", area.west, area.east, area.south,
             area.north);
    return result;
}

/* An axis that repeats every 360 degrees, for as many nodes as asked. */
static double node_at(grid_axis axis, size_t index)
{
    size_t turns = index / axis.count;
    return axis.nodes[index % axis.count] + 360 * (double)turns;
}

/* Narrows nodes [*first, *first + *count) to those that bracket [low, high]. */
static bool bracket(grid_axis axis, double low, double high, size_t *first, size_t *count)
{
    double tolerance = EDGE_TOLERANCE * axis_spacing(axis);
    size_t last = *first + *count - 1;
    if (*count < 2 || high <= node_at(axis, *first) + tolerance ||
        low >= node_at(axis, last) - tolerance)
        return false;
    while (*first + 1 < last && node_at(axis, *first + 1) <= low + tolerance)
        ++*first;
    while (last - 1 > *first && node_at(axis, last - 1) >= high - tolerance)
        last--;
    *count = last - *first + 1;
    return true;
}

static bool copy_nodes(grid_axis axis, size_t first, size_t count, double shift, grid_axis *part)
{
    *part = (grid_axis){count, calloc(count, sizeof(double)), axis.even};
    for (size_t i = 0; part->nodes && i < count; i++)
        part->nodes[i] = node_at(axis, first + i) + shift;
    return part->nodes;
}

static box extent_of(grid_axis x, grid_axis y)
{
    return (box){x.nodes[0], x.nodes[x.count - 1], y.nodes[0], y.nodes[y.count - 1]};
}

/* The multiple of 360 degrees that brings the middle of `moved` nearest to that of `fixed`. */
static double turn_towards(box moved, box fixed)
{
    return 360 * round((fixed.west + fixed.east - moved.west - moved.east) / 720);
}

static void leave_out_poles(grid_axis y, node_range *range)
{
    const double limit = LATITUDE_LIMIT + 1e-9;
    for (; range->rows && y.nodes[range->first_row] < -limit; range->rows--)
        range->first_row++;
    while (range->rows && y.nodes[range->first_row + range->rows - 1] > limit)
        range->rows--;
}

static bool takes_every_longitude(box area)
{
    return area.east - area.west >= 360 - 1e-9;
}

/* Regional data can reach into both ends of a wide area, one turn apart. */
static bool meets_twice(const currents *data, box area)
{
    if (data->periodic || data->system.space != SPACE_SPHERE)
        return false;
    box extent = extent_of(data->x, data->y);
    double tolerance = EDGE_TOLERANCE * axis_spacing(data->x);
    double first_turn = ceil((area.west + tolerance - extent.east) / 360);
    return extent.west + 360 * (first_turn + 1) < area.east - tolerance;
}

/* `shift` takes the data's longitudes to the user's. */
static bool choose_nodes(const currents *data, box area, grid_domain *domain, double *shift)
{
    node_range *range = &domain->range;
    if (data->periodic) {
        *shift = 360 * floor((area.west - data->x.nodes[0]) / 360);
        range->columns = 2 * data->x.count + 1;
    } else if (data->system.space == SPACE_SPHERE) {
        *shift = turn_towards(extent_of(data->x, data->y), area);
        if (takes_every_longitude(area)) {
            area.west = -INFINITY;
            area.east = INFINITY;
        }
    }
    if (!bracket(data->y, area.south, area.north, &range->first_row, &range->rows) ||
        !bracket(data->x, area.west - *shift, area.east - *shift, &range->first_column,
                 &range->columns))
        return false;
    if (range->first_column == data->x.count) {
        range->first_column = 0;
        *shift += 360;
    }
    domain->periodic = data->periodic && range->columns >= data->x.count;
    if (domain->periodic)
        range->columns = data->x.count;
    return true;
}

ltve_status domain_select(const currents *data, optional_box wanted, grid_domain *domain,
                          ltve_error *error)
{
    *domain =
        (grid_domain){.range = {0, data->x.count, 0, data->y.count}, .periodic = data->periodic};
    node_range *range = &domain->range;
    if (data->system.space == SPACE_SPHERE)
        leave_out_poles(data->y, range);
    if (range->rows < 2)
        return FAIL(error, LTVE_BAD_INPUT, "the data lies beyond %g degrees of latitude",
                    LATITUDE_LIMIT);
    double shift = 0;
    if (wanted.given) {
        box area;
        TRY(box_resolve(wanted.value, data->system.space, "--domain", &area, error));
        if (meets_twice(data, area) && !takes_every_longitude(area))
            return FAIL(error, LTVE_BAD_INPUT,
                        "--domain %s takes two separate parts of the data, which covers %s "
                        "(W,E,S,N); the domain runs eastward from W to E",
                        label_box(wanted.value).text, label_box(extent_of(data->x, data->y)).text);
        if (!choose_nodes(data, area, domain, &shift))
            return FAIL(error, LTVE_BAD_INPUT,
                        "--domain %s is outside the data, which covers %s (W,E,S,N)",
                        label_box(wanted.value).text, label_box(extent_of(data->x, data->y)).text);
    }
    if (!copy_nodes(data->x, range->first_column, range->columns, shift, &domain->x) ||
        !copy_nodes(data->y, range->first_row, range->rows, 0, &domain->y))
        return FAIL_MEMORY(error);
    domain->extent = extent_of(domain->x, domain->y);
    if (domain->periodic)
        domain->extent.east = domain->extent.west + 360;
    return LTVE_OK;
}

void domain_release(grid_domain *domain)
{
    free(domain->x.nodes);
    free(domain->y.nodes);
    *domain = (grid_domain){0};
}

ltve_status domain_place_region(grid_domain *domain, space_kind space, box region,
                                ltve_error *error)
{
    box *extent = &domain->extent;
    double shift = space == SPACE_SPHERE && !domain->periodic ? turn_towards(*extent, region) : 0;
    double x_slack = domain->periodic ? INFINITY : EDGE_TOLERANCE * axis_spacing(domain->x);
    double y_slack = EDGE_TOLERANCE * axis_spacing(domain->y);
    if (region.west < extent->west + shift - x_slack ||
        region.east > extent->east + shift + x_slack || region.south < extent->south - y_slack ||
        region.north > extent->north + y_slack)
        return FAIL(error, LTVE_BAD_INPUT,
                    "--region %s reaches outside the data's domain, %s (W,E,S,N)",
                    label_box(region).text, label_box(*extent).text);
    for (size_t i = 0; i < domain->x.count; i++)
        domain->x.nodes[i] += shift;
    extent->west += shift;
    extent->east += shift;
    return LTVE_OK;
}
