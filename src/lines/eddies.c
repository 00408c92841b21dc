#include "lines/eddies.h"

#include <stdlib.h>

#include "base/array.h"
#include "lines/contour.h"

enum { LEVELS = 100, REFINEMENTS = 6 }; /* between a peak and zero; then halvings of one of those */
#define LEAST_PEAK 1.5                  /* times the field's mean: lower peaks are not searched */
#define LEAST_FALL 0.15 /* of the peak, to the boundary: less is a bump on something larger */
#define HOPELESS_DEFICIENCY 1.0 /* contours beyond such a one do not become round again */
#define LEAST_AGREEMENT 0.85    /* of the seeds inside, that turn the same way */
#define MOST_SPREADING 1.5      /* the growth in the variance of their positions */

typedef struct {
    mesh_node at;
    double value;
} peak;

typedef struct {
    const mesh_field *field;
    const eddy_settings *wanted;
    uint8_t *claimed; /* nodes inside the eddies found so far */
    polygon ring, ground, hull;
    bool failed; /* memory has run out */
} search;

static bool is_peak(const mesh_field *field, mesh_node at)
{
    double value = value_at(field, at);
    for (ptrdiff_t north = -1; north <= 1; north++)
        for (ptrdiff_t east = -1; east <= 1; east++)
            if (!(value_at(field, (mesh_node){at.column + east, at.row + north}) <= value))
                return false;
    return true;
}

static int compare_peaks(const void *first, const void *second)
{
    const peak *a = first, *b = second;
    if (a->value != b->value)
        return a->value < b->value ? 1 : -1;
    return (int)(a->at.row != b->at.row ? a->at.row - b->at.row : a->at.column - b->at.column);
}

static bool find_peaks(const mesh_field *field, peak **peaks, size_t *count)
{
    double sum = 0, present = 0;
    for (size_t node = 0; node < field_nodes(field); node++)
        if (!isnan(field->values[node])) {
            sum += field->values[node];
            present++;
        }
    size_t capacity = 0;
    for (size_t node = 0; node < field_nodes(field); node++) {
        mesh_node at = {(ptrdiff_t)(node % field->mesh.columns),
                        (ptrdiff_t)(node / field->mesh.columns)};
        if (!(field->values[node] > LEAST_PEAK * sum / present) || !is_peak(field, at))
            continue;
        if (!ARRAY_RESERVE(*peaks, capacity, *count + 1))
            return false;
        (*peaks)[(*count)++] = (peak){at, field->values[node]};
    }
    if (*count)
        qsort(*peaks, *count, sizeof **peaks, compare_peaks);
    return true;
}

typedef enum { CONTOUR_FITS, CONTOUR_UNFIT, CONTOUR_LAST /* unfit, like all outside it */ } verdict;

/* Traces search->ring, and measures it on an equal-area map about the peak. */
static verdict judge(search *state, peak top, double level, eddy *found)
{
    const mesh_field *field = state->field;
    state->failed |= !contour_round(field, top.at, level, &state->ring);
    state->ground.count = 0;
    for (size_t i = 0; i < state->ring.count; i++) {
        plane_point at = state->ring.points[i];
        state->failed |= !polygon_add(
            &state->ground, (plane_point){(at.x - (double)top.at.column) * cell_width(field, at.y),
                                          (at.y - (double)top.at.row) * cell_height(field)});
    }
    if (state->failed || !state->ring.count)
        return CONTOUR_LAST;
    polygon_size size = polygon_measure(&state->ground);
    state->failed |= !polygon_hull(&state->ground, &state->hull);
    found->level = level;
    found->radius = sqrt(size.area / PI);
    found->deficiency = fmax(0, polygon_measure(&state->hull).area / size.area - 1);
    if (found->deficiency > fmax(HOPELESS_DEFICIENCY, state->wanted->most_deficiency) &&
        found->radius > state->wanted->least_radius)
        return CONTOUR_LAST;
    return found->deficiency <= state->wanted->most_deficiency &&
                   size.elongation <= state->wanted->most_elongation
               ? CONTOUR_FITS
               : CONTOUR_UNFIT;
}

/* Leaves the outermost contour that fits in search->ring. */
static bool find_boundary(search *state, peak top, eddy *found)
{
    double interval = top.value / LEVELS, level = NAN;
    verdict last = CONTOUR_UNFIT;
    for (int i = LEVELS - 1; i > 0 && last != CONTOUR_LAST; i--)
        if ((last = judge(state, top, i * interval, found)) == CONTOUR_FITS)
            level = i * interval;
    if (isnan(level))
        return false;
    for (int i = 0; i < REFINEMENTS; i++)
        if (judge(state, top, level - (interval /= 2), found) == CONTOUR_FITS)
            level -= interval;
    return judge(state, top, level, found) == CONTOUR_FITS &&
           found->radius >= state->wanted->least_radius && level <= (1 - LEAST_FALL) * top.value;
}

/* Sums over some points, as Euclidean vectors. */
typedef struct {
    double sum[3], squares;
} cloud;

static void cloud_add(cloud *points, space_kind space, plane_point at)
{
    const euclidean_point point = euclidean_of(space, at.x, at.y);
    for (size_t axis = 0; axis < 3; axis++) {
        points->sum[axis] += point.along[axis];
        points->squares += point.along[axis] * point.along[axis];
    }
}

static double cloud_spread(cloud points, double count)
{
    const double *sum = points.sum;
    return points.squares - (sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]) / count;
}

typedef struct {
    double seeds, claimed, missing, anticlockwise, vorticity;
    cloud starts, ends;
} interior;

static plane_point position_of(const seed_mesh *mesh, plane_point place)
{
    return (plane_point){mesh->west + place.x * mesh->dx, mesh->south + place.y * mesh->dy};
}

/* Sums over the nodes inside search->ring, and claims them if asked. */
static interior survey_interior(search *state, bool claim)
{
    const mesh_field *field = state->field;
    const eddy_settings *wanted = state->wanted;
    const polygon *ring = &state->ring;
    box span = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (const plane_point *at = ring->points; at < ring->points + ring->count; at++)
        span = (box){fmin(span.west, at->x), fmax(span.east, at->x), fmin(span.south, at->y),
                     fmax(span.north, at->y)};
    interior sums = {0};
    for (int row = (int)ceil(span.south); row <= span.north; row++)
        for (int column = (int)ceil(span.west); column <= span.east; column++) {
            if (!polygon_holds(ring, (plane_point){column, row}))
                continue;
            size_t node = field_node(field, 0, 0, column, row);
            double vorticity = wanted->vorticity ? wanted->vorticity[node] : NAN;
            sums.seeds++;
            sums.claimed += state->claimed[node];
            sums.missing += isnan(field->values[node]) != 0;
            sums.anticlockwise += vorticity > 0;
            sums.vorticity += vorticity;
            state->claimed[node] |= claim;
            cloud_add(&sums.starts, field->space,
                      position_of(&field->mesh, (plane_point){column, row}));
            if (wanted->end_x && wanted->end_y)
                cloud_add(&sums.ends, field->space,
                          (plane_point){wanted->end_x[node], wanted->end_y[node]});
        }
    return sums;
}

static bool find_eddy(search *state, peak top, eddy *found)
{
    const seed_mesh *mesh = &state->field->mesh;
    if (state->claimed[(size_t)top.at.row * mesh->columns + (size_t)top.at.column] ||
        !find_boundary(state, top, found))
        return false;
    interior inside = survey_interior(state, false);
    double share = inside.anticlockwise / inside.seeds;
    if (inside.claimed || inside.missing || fmax(share, 1 - share) < LEAST_AGREEMENT ||
        cloud_spread(inside.ends, inside.seeds) >
            MOST_SPREADING * cloud_spread(inside.starts, inside.seeds))
        return false;
    survey_interior(state, true);
    for (size_t i = 0; i < state->ring.count; i++)
        state->ring.points[i] = position_of(mesh, state->ring.points[i]);
    found->boundary = &state->ring;
    found->centre = position_of(mesh, (plane_point){(double)top.at.column, (double)top.at.row});
    found->peak = top.value;
    found->vorticity = inside.vorticity / inside.seeds;
    return true;
}

ltve_status eddies_find(const mesh_field *lavd, const eddy_settings *wanted, eddy_sink sink,
                        void *context, ltve_error *error)
{
    search state = {.field = lavd, .wanted = wanted, .claimed = calloc(field_nodes(lavd), 1)};
    peak *peaks = NULL;
    size_t count = 0;
    state.failed = !state.claimed || !find_peaks(lavd, &peaks, &count);
    ltve_status status = LTVE_OK;
    eddy found;
    for (size_t i = 0; i < count && !state.failed && status == LTVE_OK; i++)
        if (find_eddy(&state, peaks[i], &found))
            status = sink(context, &found, error);
    free(peaks);
    free(state.claimed);
    free(state.ring.points);
    free(state.ground.points);
    free(state.hull.points);
    return state.failed ? FAIL_MEMORY(error) : status;
}
