/* Gridded currents in one normal form, whatever layout they were stored in. */
#ifndef LTVE_GRID_CURRENTS_H
#define LTVE_GRID_CURRENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/coordinates.h"
#include "base/error.h"
#include "grid/judgements.h"

typedef struct {
    size_t count;  /* at least 2 */
    double *nodes; /* strictly rising; longitudes are unwrapped, so they may pass 180 or 360 */
    bool even;     /* nodes[i] = nodes[0] + i * spacing to double rounding: noise is removed */
} grid_axis;

/* The mean, on an uneven axis. */
static inline double axis_spacing(grid_axis axis)
{
    return (axis.nodes[axis.count - 1] - axis.nodes[0]) / (double)(axis.count - 1);
}

/* A rectangle of nodes. On a periodic grid, columns past the last continue at the first. */
typedef struct {
    size_t first_column, columns, first_row, rows;
} node_range;

/* A vector that failed its quality check is missing, as a NaN that can be told from the others. */
#define FAILED_VECTOR_BITS UINT64_C(0x7ff80000000000bd)

static inline double failed_vector(void)
{
    double value;
    memcpy(&value, &(uint64_t){FAILED_VECTOR_BITS}, sizeof value);
    return value;
}

static inline bool failed_check(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits == FAILED_VECTOR_BITS;
}

/* Why a node of a frame has no value of its own. One that is LACK_MISSING in every frame is land.
 */
enum {
    LACK_NONE = 0,
    LACK_MISSING = 1,
    LACK_DOUBTFUL = 2 /* water, whose vector failed its check or was refined from beside a gap */
};

/* --gaps fill and --coast slip. */
typedef struct {
    bool fill_gaps, slip;
} mending;

typedef struct model_grid model_grid;
typedef struct chart chart;

typedef struct currents currents;
struct currents {
    coordinates system;
    grid_axis x, y;
    bool periodic; /* x circles the globe; no column is repeated, so the span is below 360 */

    /* A model's own grid (grid/model_grid.h) has no axes and no read_frame. The stages work on the
     * plane of its chart (grid/chart/charted.h). Both are NULL on a rectilinear grid. */
    const model_grid *model;
    const chart *chart;
    size_t nodes_per_cell; /* along each axis, on a chart's plane; otherwise 0 */

    size_t frame_count;
    const double *times;            /* strictly rising; one frame at 0 if the data has no time */
    const char *const *frame_paths; /* the file that holds each frame's u; NULL for arrays */
    const char *const *v_paths;     /* and its v */
    double margin_before, margin_after; /* s of velocity.nc that lie outside its own window */
    double inherited_step;              /* s; the default of the data that it refines, or else 0 */
    mending mended;                     /* what velocity.nc has had done to it already */
    bool was_cut;                       /* velocity.nc holds less than the data that it came from */
    size_t path_count;
    const char *const *paths; /* every input file, with folders expanded */
    const char *u_name, *v_name;
    const char *depth;      /* the level taken, such as "15 m"; "" if there are no levels */
    const char *units;      /* the velocity units as they were read */
    const char *credit;     /* the producer's title, institution, references and terms, or "" */
    bool has_quality_flags; /* so that frames may hold failed_vector() */
    double reserved_memory; /* bytes that the reader may keep for frames to come */
    double read_overhead; /* values that could be inflated in the time that the least read takes */

    /* Both may be NULL, and may grow while frames are read. */
    judgements *judged;
    const bool *lost; /* for each frame: it is wholly missing because it held only zeros */

    /* Fills u and v, each [rows][columns] from the south-west, in m/s, with NaN in both where
     * either is missing. Every other value is finite. Threads may call it at once. */
    ltve_status (*read_frame)(currents *self, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error);

    /* Gives the LACK_ of nodes at which read_frame's values are made up. It may be NULL. */
    ltve_status (*read_lacks)(currents *self, size_t frame, node_range range, uint8_t *lacks,
                              ltve_error *error);

    /* Sets land[rows][columns] to 1 where a mask marks land, and leaves the rest. */
    ltve_status (*read_land)(currents *self, node_range range, uint8_t *land, ltve_error *error);

    void (*close)(currents *self);
};

/* A frame with still water where it has no values, and the LACK_ of each node. */
ltve_status currents_read(currents *data, size_t frame, node_range range, double *u, double *v,
                          uint8_t *lacks, bool *empty, ltve_error *error);

/* The dates that defaults are taken from: all of the data's, but for velocity.nc's margins. */
static inline double currents_begin(const currents *data)
{
    return data->times[0] + data->margin_before;
}

static inline double currents_end(const currents *data)
{
    return data->times[data->frame_count - 1] - data->margin_after;
}

#endif
