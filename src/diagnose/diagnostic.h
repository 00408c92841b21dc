/* The seam between trajectories and fields: neighbouring rows in, one row of values out. */
#ifndef LTVE_DIAGNOSE_DIAGNOSTIC_H
#define LTVE_DIAGNOSE_DIAGNOSTIC_H

#include "base/parse.h"
#include "compute/level.h"
#include "tracks/source.h"

enum { MOST_FIELDS = 20, AXES = 3 };

/* A row of seeds in Euclidean space: Earth-centred metres on the sphere, which takes all three
 * axes, or the plane's own units, which take two. The values of absent seeds mean nothing. */
typedef struct {
    double *start, *end; /* [axis][pitch] */
    double *present;     /* [pitch]: 1, or 0 on land and off the mesh */
    double *shifts; /* [sample][axis][pitch]: position minus start; maybe of some samples only */
} seed_row;

/* What is the same for every row. */
typedef struct {
    size_t axes, samples, pitch;
    double duration; /* its size, in days, or in an analytic flow's own unit */
    double spacing;  /* divides LTVE's distances if not 0; otherwise each pair's separation does */
    double fsle_ratio; /* used if fsle_distance is 0 */
    double fsle_distance;
} row_format;

/* Pair i is seed i of `a` and seed i of `b`: those are rows moved along by some columns. */
typedef struct {
    const row_format *format;
    seed_row a, b;
    size_t count;              /* padded to lanes */
    const double *separations; /* squared, at the start; 0 where the pair does not count */
    double *workspace;         /* pair_workspace(samples) doubles */
    double *sums;              /* for a diagnostic that has `add` */
} seed_pairs;

static inline size_t pair_workspace(size_t samples)
{
    return (2 + 2 * AXES) * samples * WIDEST_LANES;
}

/* Gives each pair that counts a score of 0 or more, the same whichever seed comes first. `scores`
 * comes holding what both seeds have reached already; any score up to that serves for a lower one.
 */
typedef void pair_kernel(const seed_pairs *pairs, double *scores);

/* Adds to the pairs' sums, which start at 0, what the next few samples contribute. */
typedef void sum_kernel(const seed_pairs *pairs, size_t samples);

typedef struct {
    const row_format *format;
    seed_row south, here, north; /* without shifts; each is valid one column beyond either end */
    const double *best_scores;   /* over each seed's neighbours; negative if it has none */
    size_t count;
    const double *end_x, *end_y; /* in the source's own coordinates */
    const double *path_values;   /* the line that the diagnostic asked for */
} finished_row;

/* NaN where there is no value. It may go on to the end of a vector. */
typedef void finish_kernel(const finished_row *row, double *values);

typedef enum { UNIT_RATE, UNIT_TIME, UNIT_LENGTH, UNIT_ANGLE, UNIT_POSITION } field_unit;

/* How values are averaged. Axial ones are directions in degrees, the same as their opposites. */
typedef enum { MEAN_PLAIN, MEAN_AXIAL, MEAN_LONGITUDE } mean_kind;

/* One variable of the output. */
typedef struct {
    const char *name, *long_name;
    pair_kernel *score[SIMD_LEVELS]; /* NULL if the ends of trajectories are enough */
    sum_kernel *add[SIMD_LEVELS]; /* if `score` needs only its sums, and not whole trajectories */
    bool follows_order;           /* otherwise it uses the four axis neighbours */
    finish_kernel *finish[SIMD_LEVELS]; /* the first serves the levels that have none */
    const char *field; /* what --fields calls it, with the rows next to it; default: `name` */
    field_unit unit;
    mean_kind mean_kind;
    unsigned path_values; /* none, or the one that `finish` gets */
    enum { IN_ANY_SPACE, ON_SPHERE, ON_PLANE } place;
} diagnostic;

static inline const char *diagnostic_field(const diagnostic *variable)
{
    return variable->field ? variable->field : variable->name;
}

/* As CF writes them. */
const char *diagnostic_units(const diagnostic *variable, coordinates system);

/* The variables of the fields in a comma-separated list. */
ltve_status diagnostics_find(const char *list, const diagnostic *found[MOST_FIELDS], size_t *count,
                             ltve_error *error);

const diagnostic *diagnostic_of_path(path_value value);

DECLARE_KERNEL(sum_kernel, add_l2);
DECLARE_KERNEL(pair_kernel, score_l2);
DECLARE_KERNEL(pair_kernel, score_frechet);
DECLARE_KERNEL(pair_kernel, score_hausdorff);
DECLARE_KERNEL(pair_kernel, score_fsle);
DECLARE_KERNEL(finish_kernel, finish_ltve);
DECLARE_KERNEL(finish_kernel, finish_ftle);
DECLARE_KERNEL(finish_kernel, finish_stretch_angle);

#endif
