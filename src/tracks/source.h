/* The seam between whatever produces trajectories and whatever consumes them. */
#ifndef LTVE_TRACKS_SOURCE_H
#define LTVE_TRACKS_SOURCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/coordinates.h"
#include "base/error.h"

enum {
    STATUS_LAND = 1,
    STATUS_LEFT_DOMAIN = 2,
    STATUS_TOUCHED_LAND = 4,
    STATUS_NEIGHBOUR_LEFT_DOMAIN = 8
};

/* Seed (column, row) is at west + column * dx, south + row * dy. */
typedef struct {
    double west, south, dx, dy;
    size_t columns, rows;
    bool wraps; /* the columns circle the globe, so the last is a neighbour of the first */
} seed_mesh;

/* The trajectories of a rectangle of seeds that lies wholly on the mesh. */
typedef struct {
    size_t first_column, columns, first_row, rows;
    size_t samples;    /* the source's count, or 2 to ask for the two ends alone */
    size_t pitch;      /* elements between one line of `columns` values and the next */
    double *positions; /* [row][sample][x, y][pitch]; sample 0 is the seed, even going backward */
    uint8_t *status;   /* [row][pitch] */
} track_patch;

static inline double *patch_x(const track_patch *patch, size_t row, size_t sample)
{
    return patch->positions + (row * patch->samples + sample) * 2 * patch->pitch;
}

static inline double *patch_y(const track_patch *patch, size_t row, size_t sample)
{
    return patch_x(patch, row, sample) + patch->pitch;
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
};

#endif
