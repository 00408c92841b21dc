#include "lines/section.h"

#include <stdlib.h>

typedef struct {
    double x, y, xx, xy, yy;
} derivatives;

/* The Hessian's least eigenvalue, where negative, times its eigenvector with the angle doubled.
 * Doubling makes opposite vectors equal, so that these can be averaged. */
typedef struct {
    float cosine, sine;
} crease;

/* A row's cells in units of cell_size, and the curvature of its parallel. */
typedef struct {
    double width, height, turning;
} row_metric;

static row_metric metric_of(const mesh_field *field, size_t row)
{
    double size = cell_size(field), radius = length_of_unit(SPACE_SPHERE) / RADIANS_PER_DEGREE;
    return (row_metric){cell_width(field, (double)row) / size, cell_height(field) / size,
                        tan(field_latitude(field, (double)row)) * size / radius};
}

/* Central differences in the local east and north; false unless all nine values exist. The terms
 * in `turning` make the Hessian covariant: they allow for meridians that converge. */
static bool differentiate(const mesh_field *field, size_t column, size_t row, row_metric cell,
                          derivatives *d)
{
    double f[3][3];
    for (int north = -1; north <= 1; north++)
        for (int east = -1; east <= 1; east++) {
            size_t node = field_node(field, column, row, east, north);
            if (node == NO_NODE || isnan(field->values[node]))
                return false;
            f[north + 1][east + 1] = field->values[node];
        }
    d->x = (f[1][2] - f[1][0]) / (2 * cell.width);
    d->y = (f[2][1] - f[0][1]) / (2 * cell.height);
    d->xx = (f[1][2] - 2 * f[1][1] + f[1][0]) / (cell.width * cell.width) - cell.turning * d->y;
    d->yy = (f[2][1] - 2 * f[1][1] + f[0][1]) / (cell.height * cell.height);
    d->xy = (f[2][2] - f[2][0] - f[0][2] + f[0][0]) / (4 * cell.width * cell.height) +
            cell.turning * d->x;
    return true;
}

static crease crease_of(derivatives d)
{
    double half_difference = (d.xx - d.yy) / 2, radius = hypot(half_difference, d.xy);
    double least = (d.xx + d.yy) / 2 - radius;
    if (!(least < 0 && radius > 0))
        return (crease){0, 0};
    return (crease){(float)(least * half_difference / radius), (float)(least * d.xy / radius)};
}

/* A sharp ridge has its inflections only a cell from the crest, and there the Hessian has no
 * direction of its own. Averaging over the neighbours lends them the crest's. */
static double angle_across(const mesh_field *field, const crease *creases, size_t column,
                           size_t row)
{
    double cosine = 0, sine = 0;
    for (int north = -1; north <= 1; north++)
        for (int east = -1; east <= 1; east++) {
            crease near = creases[field_node(field, column, row, east, north)];
            double weight = (2 - abs(east)) * (2 - abs(north));
            cosine += weight * near.cosine;
            sine += weight * near.sine;
        }
    return atan2(sine, cosine) / 2;
}

static cross_section section_of(derivatives d, double angle)
{
    double east = cos(angle), north = sin(angle);
    double bend = d.xx * east * east + 2 * d.xy * east * north + d.yy * north * north;
    return (cross_section){(float)east, (float)north, (float)(d.x * east + d.y * north),
                           (float)bend, (float)(d.xx + d.yy)};
}

ltve_status sections_find(const mesh_field *field, cross_section *sections, ltve_error *error)
{
    size_t columns = field->mesh.columns, rows = field->mesh.rows;
    crease *creases = calloc(field_nodes(field), sizeof *creases);
    if (!creases)
        return FAIL_MEMORY(error);
    derivatives d;
    for (size_t row = 0; row < rows; row++) {
        row_metric cell = metric_of(field, row);
        for (size_t column = 0; column < columns; column++)
            if (differentiate(field, column, row, cell, &d))
                creases[row * columns + column] = crease_of(d);
    }
    for (size_t row = 0; row < rows; row++) {
        row_metric cell = metric_of(field, row);
        for (size_t column = 0; column < columns; column++)
            sections[row * columns + column] =
                differentiate(field, column, row, cell, &d)
                    ? section_of(d, angle_across(field, creases, column, row))
                    : (cross_section){0, 0, NAN, NAN, NAN};
    }
    free(creases);
    return LTVE_OK;
}
