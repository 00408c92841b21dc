#include "flow/coast/mended.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "grid/fill.h"

static size_t node_count(const mended_currents *mended)
{
    return mended->domain->x.count * mended->domain->y.count;
}

static filling allocate_frame(const mended_currents *mended)
{
    const grid_domain *domain = mended->domain;
    const size_t nodes = node_count(mended);
    return (filling){domain->x.count, domain->y.count,         domain->periodic,
                     malloc(nodes),   allocate_doubles(nodes), allocate_doubles(nodes)};
}

static void free_frame(filling frame)
{
    free(frame.roles);
    free(frame.u);
    free(frame.v);
}

bool mending_needed(const currents *data, mending rules)
{
    bool refined = data->inherited_step > 0; /* it was mended at the nodes that it came from */
    return !refined && (rules.fill_gaps || rules.slip || data->has_quality_flags);
}

/* Gaps are filled from the water round them, so that no current passes through land. */
static bool fill_gaps(const mended_currents *mended, const uint8_t *lacks, filling frame)
{
    for (size_t node = 0; node < node_count(mended); node++) {
        bool wanted = lacks[node] == LACK_DOUBTFUL || mended->rules.fill_gaps;
        frame.roles[node] = mended->land[node] ? ROLE_BARRED
                            : !lacks[node]     ? ROLE_KNOWN
                            : wanted           ? ROLE_WANTED
                                               : ROLE_BARRED;
        if (lacks[node])
            frame.u[node] = frame.v[node] = 0;
    }
    return fill_by_rings(frame, SIZE_MAX) && fill_smoothly(frame);
}

/* Gaps that land cuts off from all data are filled across it. */
static bool fill_enclosed_gaps(const mended_currents *mended, filling frame)
{
    const size_t nodes = node_count(mended);
    if (!memchr(frame.roles, ROLE_WANTED, nodes))
        return true;
    filling across = allocate_frame(mended);
    bool done = across.roles && across.u && across.v;
    for (size_t node = 0; done && node < nodes; node++) {
        across.roles[node] = frame.roles[node] == ROLE_BARRED ? ROLE_WANTED : frame.roles[node];
        across.u[node] = frame.u[node];
        across.v[node] = frame.v[node];
    }
    done = done && fill_by_rings(across, RINGS_OVER_LAND);
    for (size_t node = 0; done && node < nodes; node++)
        if (frame.roles[node] == ROLE_WANTED) {
            frame.u[node] = across.u[node];
            frame.v[node] = across.v[node];
        }
    free_frame(across);
    return done;
}

static bool fill_land(const mended_currents *mended, filling frame)
{
    for (size_t node = 0; node < node_count(mended); node++) {
        frame.roles[node] = mended->land[node] ? ROLE_WANTED : ROLE_KNOWN;
        if (mended->land[node])
            frame.u[node] = frame.v[node] = 0;
    }
    return fill_by_rings(frame, RINGS_OVER_LAND);
}

static ltve_status mend_frame(const mended_currents *mended, size_t index, filling frame,
                              ltve_error *error)
{
    const uint8_t *lacks = mended->lacks[index];
    TRY(mended->data->read_frame(mended->data, index, mended->domain->range, frame.u, frame.v,
                                 error));
    if (!memchr(lacks, LACK_NONE, node_count(mended)))
        return LTVE_OK; /* it stays wholly missing */
    bool done = fill_gaps(mended, lacks, frame) && fill_enclosed_gaps(mended, frame) &&
                (!mended->rules.slip || fill_land(mended, frame));
    return done ? LTVE_OK : FAIL_MEMORY(error);
}

/* From an array over the domain to one over `range`, whose elements take `size` bytes. */
static void copy_range(const mended_currents *mended, node_range range, size_t size,
                       const void *from, void *to)
{
    const node_range whole = mended->domain->range;
    const size_t period = mended->data->x.count;
    size_t first = (range.first_column + period - whole.first_column) % period;
    size_t before_seam = smaller_size(range.columns, whole.columns - first);
    for (size_t row = 0; row < range.rows; row++) {
        const char *line =
            (const char *)from + (range.first_row - whole.first_row + row) * whole.columns * size;
        char *copy = (char *)to + row * range.columns * size;
        memcpy(copy, line + first * size, before_seam * size);
        memcpy(copy + before_seam * size, line, (range.columns - before_seam) * size);
    }
}

static ltve_status read_frame(currents *self, size_t index, node_range range, double *u, double *v,
                              ltve_error *error)
{
    const mended_currents *mended = (const mended_currents *)self;
    filling frame = allocate_frame(mended);
    ltve_status status = frame.roles && frame.u && frame.v ? mend_frame(mended, index, frame, error)
                                                           : FAIL_MEMORY(error);
    if (status == LTVE_OK) {
        copy_range(mended, range, sizeof *u, frame.u, u);
        copy_range(mended, range, sizeof *v, frame.v, v);
    }
    free_frame(frame);
    return status;
}

static ltve_status read_lacks(currents *self, size_t index, node_range range, uint8_t *lacks,
                              ltve_error *error)
{
    (void)error;
    const mended_currents *mended = (const mended_currents *)self;
    copy_range(mended, range, 1, mended->lacks[index], lacks);
    return LTVE_OK;
}

static ltve_status read_land(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    currents *data = ((const mended_currents *)self)->data;
    return data->read_land(data, range, land, error);
}

static void keep_frames(mended_currents *mended, frame_range kept)
{
    for (size_t i = mended->frames.first; i < mended->frames.first + mended->frames.count; i++)
        if (i < kept.first || i >= kept.first + kept.count) {
            free(mended->lacks[i]);
            mended->lacks[i] = NULL;
        }
    mended->frames = kept;
}

static void close_mended(currents *self)
{
    mended_currents *mended = (mended_currents *)self;
    keep_frames(mended, (frame_range){0, 0});
    free((void *)mended->lacks);
    free(mended->masked);
    free(mended->land);
    free(mended);
}

ltve_status mended_currents_open(currents *data, const grid_domain *domain, mending rules,
                                 mended_currents **opened, ltve_error *error)
{
    mended_currents *mended = malloc(sizeof *mended);
    if (!mended)
        return FAIL_MEMORY(error);
    *mended = (mended_currents){.base = *data,
                                .data = data,
                                .domain = domain,
                                .rules = rules,
                                .lacks = (uint8_t **)calloc(data->frame_count, sizeof(uint8_t *)),
                                .masked = calloc(domain->x.count, domain->y.count),
                                .land = calloc(domain->x.count, domain->y.count)};
    mended->base.has_quality_flags = false;
    mended->base.read_frame = read_frame;
    mended->base.read_lacks = read_lacks;
    mended->base.read_land = read_land;
    mended->base.close = close_mended;
    ltve_status status = mended->lacks && mended->masked && mended->land
                             ? data->read_land(data, domain->range, mended->masked, error)
                             : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        *opened = mended;
    else
        close_mended(&mended->base);
    return status;
}

static ltve_status survey_frame(void *context, size_t worker, size_t item, ltve_error *error)
{
    (void)worker;
    mended_currents *mended = context;
    const size_t index = mended->frames.first + item, nodes = node_count(mended);
    if (mended->lacks[index])
        return LTVE_OK;
    double *values = allocate_doubles(2 * nodes);
    uint8_t *lacks = malloc(nodes);
    bool empty = false;
    ltve_status status = values && lacks
                             ? currents_read(mended->data, index, mended->domain->range, values,
                                             values + nodes, lacks, &empty, error)
                             : FAIL_MEMORY(error);
    if (status == LTVE_OK && empty)
        memset(lacks, LACK_MISSING, nodes);
    if (status == LTVE_OK)
        mended->lacks[index] = lacks;
    else
        free(lacks);
    free(values);
    return status;
}

/* A staggered grid's nodes come from splines that took its missing values for still water, so those
 * round a gap are no ground to fill it from. */
static ltve_status require_fillable(const mended_currents *mended, ltve_error *error)
{
    const frame_range frames = mended->frames;
    if (!mended->rules.fill_gaps || mended->data->nodes_per_cell < 2)
        return LTVE_OK;
    for (size_t i = frames.first; i < frames.first + frames.count; i++) {
        const uint8_t *lacks = mended->lacks[i];
        const bool empty = !memchr(lacks, LACK_NONE, node_count(mended));
        for (size_t node = 0; !empty && node < node_count(mended); node++)
            if (lacks[node] && !mended->land[node])
                return FAIL(error, LTVE_BAD_INPUT,
                            "--gaps fill cannot fill a staggered grid, and the frame of %s has "
                            "gaps; leave the option out, and they are still water with flag 32",
                            label_time(mended->data->system.calendar, mended->data->times[i]).text);
    }
    return LTVE_OK;
}

ltve_status mended_currents_move(mended_currents *mended, frame_range frames, const execution *how,
                                 bool *changed, ltve_error *error)
{
    enum { WORKING_BYTES = 60 }; /* for each node, while a frame is mended */
    const size_t nodes = node_count(mended);
    keep_frames(mended, frames);
    TRY(require_memory((double)nodes * (double)(frames.count + WORKING_BYTES * how->threads),
                       "filling gaps or land", "choose a smaller --domain", error));
    TRY(parallel_for(how, "Finding land and gaps", frames.count, survey_frame, mended, error));
    uint8_t *land = malloc(nodes);
    if (!land)
        return FAIL_MEMORY(error);
    memset(land, LACK_MISSING, nodes);
    for (size_t i = frames.first; i < frames.first + frames.count; i++)
        for (size_t node = 0; node < nodes; node++)
            land[node] &= mended->lacks[i][node] | mended->masked[node];
    *changed = memcmp(land, mended->land, nodes) != 0;
    free(mended->land);
    mended->land = land;
    return require_fillable(mended, error);
}
