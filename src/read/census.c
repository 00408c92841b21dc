#include "read/census.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"

typedef struct {
    size_t nodes;
    double *u, *v;
    uint8_t *masked;
    uint32_t *valid_frames; /* for each node */
} tally;

static void count_frame(const tally *seen, size_t frame, census *counted)
{
    double top_square = counted->top_speed * counted->top_speed;
    bool empty = true;
    for (size_t i = 0; i < seen->nodes; i++) {
        if (isnan(seen->u[i]) || seen->masked[i])
            continue;
        double square = seen->u[i] * seen->u[i] + seen->v[i] * seen->v[i];
        top_square = square > top_square ? square : top_square;
        seen->valid_frames[i]++;
        empty = false;
    }
    counted->top_speed = sqrt(top_square);
    if (empty && counted->empty_frames++ == 0)
        counted->first_empty = frame;
}

static ltve_status count_all(currents *data, const tally *seen, const observer *watcher,
                             census *counted, ltve_error *error)
{
    node_range grid = {.columns = data->x.count, .rows = data->y.count};
    size_t frames = counted->frames_read;
    TRY(data->read_land(data, grid, seen->masked, error));
    for (size_t i = 0; i < frames; i++) {
        size_t frame = i ? i * (data->frame_count - 1) / (frames - 1) : 0;
        TRY(data->read_frame(data, frame, grid, seen->u, seen->v, error));
        count_frame(seen, frame, counted);
        TRY(observer_progress(watcher, "Reading frames", (double)(i + 1) / (double)frames, error));
    }
    size_t land = 0, patchy = 0;
    for (size_t i = 0; i < seen->nodes; i++) {
        land += seen->valid_frames[i] == 0;
        patchy += seen->valid_frames[i] && seen->valid_frames[i] < frames - counted->empty_frames;
    }
    counted->land_share = (double)land / (double)seen->nodes;
    counted->patchy_share = (double)patchy / (double)seen->nodes;
    return LTVE_OK;
}

ltve_status census_take(currents *data, size_t most_frames, const observer *watcher,
                        census *counted, ltve_error *error)
{
    /* u, v, the reader's own copy of one of them, and the tallies. */
    double node_bytes = 3 * sizeof(double) + sizeof(uint8_t) + sizeof(uint32_t);
    TRY(require_memory(node_bytes * (double)data->x.count * (double)data->y.count,
                       "one frame of this grid", "cut out a part, or use a command with --domain",
                       error));
    *counted = (census){.frames_read = smaller_size(most_frames, data->frame_count)};
    size_t nodes = data->x.count * data->y.count;
    tally seen = {nodes, allocate_doubles(nodes), allocate_doubles(nodes), calloc(nodes, 1),
                  calloc(nodes, sizeof(uint32_t))};
    ltve_status status = seen.u && seen.v && seen.masked && seen.valid_frames
                             ? count_all(data, &seen, watcher, counted, error)
                             : FAIL_MEMORY(error);
    free(seen.u);
    free(seen.v);
    free(seen.masked);
    free(seen.valid_frames);
    return status;
}
