/* The inside of a chart: a spline of the nodes' positions. Those are Earth-centred unit vectors,
 * for which the pole is an ordinary point, or else, on a flat outline, x and y themselves. */
#ifndef LTVE_GRID_CHART_SURFACE_H
#define LTVE_GRID_CHART_SURFACE_H

#include "compute/level.h"
#include "grid/chart/chart.h"
#include "grid/chart/lattice_spline.h"

enum { SURFACE_POINTS = 128 };

typedef struct {
    _Alignas(64) double at[3][SURFACE_POINTS];
    double slopes[2][3][SURFACE_POINTS]; /* for each unit of x, and of y */
} surface_points;

/* The nodes whose cells may reach into each bin of a mesh over the outline. */
typedef struct {
    double origin[2], per_unit[2];
    size_t count[2];
    size_t *ends; /* [rows][columns], into `nodes` */
    struct binned_node {
        uint32_t column, row : 31, water : 1;
    } * nodes;
} node_bins;

/* `count` is padded to lanes, and at most SURFACE_POINTS. Places are clamped onto the spline; the
 * result is true if that moved any. */
typedef bool surface_kernel(const chart *map, size_t count, const double *x, const double *y,
                            bool with_slopes, surface_points *points);
typedef void angles_kernel(const chart *map, size_t count, const surface_points *points,
                           double *lon, double *lat);
DECLARE_KERNEL(surface_kernel, surface_evaluate);
DECLARE_KERNEL(angles_kernel, surface_angles); /* as chart_follow */

struct chart {
    chart_layout layout;
    simd_level level;
    lattice_spline spline;
    ptrdiff_t first[2];          /* the part's index of the spline's first node */
    box covered;                 /* by the spline, as `edges` */
    double edge_slopes[2][2][3]; /* the mean of the slope across each edge: [x, y][low, high] */
    double pole_longitude;       /* of a node on a pole, which says where its east is */
    node_bins bins;
};

/* As surface_kernel, but continued beyond the spline, and for any count up to SURFACE_POINTS. */
void surface_at(const chart *map, size_t count, const double *x, const double *y, bool with_slopes,
                surface_points *points);

/* `water` is PART_WATER. Release the bins whatever the result. */
bool bins_fill(node_bins *bins, node_lattice nodes, const grid_outline *outline,
               const double *water);
void bins_release(node_bins *bins);

/* The nodes near a position. */
size_t bins_find(const node_bins *bins, bool sphere, double x, double y,
                 const struct binned_node **nodes);

#endif
