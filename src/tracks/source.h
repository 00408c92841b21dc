/* The seam between whatever produces trajectories and whatever consumes them. */
#ifndef LTVE_TRACKS_SOURCE_H
#define LTVE_TRACKS_SOURCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/coordinates.h"
#include "base/error.h"
#include "base/seed_status.h"

/* Seed (column, row) is at west + column * dx, south + row * dy. */
typedef struct {
    double west, south, dx, dy;
    size_t columns, rows;
    bool wraps; /* the columns circle the globe, so the last is a neighbour of the first */
} seed_mesh;

/* What is measured while a particle moves, since its samples could not tell. A set of them has the
 * bit 1 << value for each. They are in the units of the fields of the same names. */
typedef enum {
    PATH_LAVD,
    PATH_VORTICITY,
    PATH_DILATION,
    PATH_LENGTH,
    PATH_EXIT_TIME,
    PATH_FSLE_MAX,
    PATH_THETA_MAX,
    PATH_TRIPLET_STATUS, /* the flags that go with the last two */
    PATH_VALUES
} path_value;

#define TRIPLET_VALUES (1U << PATH_FSLE_MAX | 1U << PATH_THETA_MAX | 1U << PATH_TRIPLET_STATUS)

/* The trajectories of a rectangle of seeds that lies wholly on the mesh. */
typedef struct {
    size_t first_column, columns, first_row, rows;
    size_t samples;        /* with the next two: the source's count, or 2 for the two ends alone */
    size_t earlier, later; /* samples in the parts before and after this one; 0 for a whole */
    size_t pitch;          /* elements between one line of `columns` values and the next */
    double *positions; /* each row has [sample][x, y][pitch] from the seed on, then path values */
    uint8_t *status;   /* [row][pitch] */
    const seed_mesh *mesh; /* for an integrator, another than its own; or NULL */
} track_patch;

static inline size_t patch_row_length(const track_patch *patch)
{
    return (2 * patch->samples + PATH_VALUES) * patch->pitch;
}

static inline double *patch_x(const track_patch *patch, size_t row, size_t sample)
{
    return patch->positions + row * patch_row_length(patch) + sample * 2 * patch->pitch;
}

static inline double *patch_y(const track_patch *patch, size_t row, size_t sample)
{
    return patch_x(patch, row, sample) + patch->pitch;
}

/* NaN where a seed has no such value. */
static inline double *patch_path(const track_patch *patch, size_t row, path_value value)
{
    return patch_x(patch, row, patch->samples) + value * patch->pitch;
}

typedef struct track_source track_source;
struct track_source {
    coordinates system;
    seed_mesh mesh;
    size_t samples;         /* at least 2, evenly spaced in time */
    double start, duration; /* the duration is negative going backward */

    /* Fills in every status, and finite positions for every seed that is not STATUS_LAND. It
     * writes nothing beyond `columns` in a line. Threads may call it at once, each with its own
     * `scratch`: NULL at first, the source's to set, and given to `release_scratch` at the end. */
    ltve_status (*fill)(track_source *self, void **scratch, const track_patch *patch,
                        ltve_error *error);
    void (*release_scratch)(void *scratch);
    void (*close)(track_source *self);

    /* Whether `fill` takes a patch in parts, one after another with the same scratch. Only land is
     * then known from the first part on; the other flags and the path values come with the last. */
    bool fills_in_parts;
    unsigned path_values;               /* the set that `fill` gives */
    const struct station_set *stations; /* whose small meshes `mesh` stacks, or NULL */
};

static inline const seed_mesh *patch_mesh(const track_source *source, const track_patch *patch)
{
    return patch->mesh ? patch->mesh : &source->mesh;
}

#endif
