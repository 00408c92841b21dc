/* Streaming a source's trajectories through threads, one tile of seeds at a time. A thread holds
 * one tile, so memory depends on neither the rows nor the columns of the mesh. */
#ifndef LTVE_TRACKS_TILES_H
#define LTVE_TRACKS_TILES_H

#include "compute/parallel.h"
#include "tracks/source.h"

typedef struct {
    size_t first, count;
} row_range;

typedef struct {
    size_t first_column, columns, first_row, rows; /* on the mesh, without the halo */
    size_t halo;
    track_patch patch; /* with the halo on every side; seeds off the mesh are marked as land */
} track_tile;

typedef struct {
    const char *activity; /* for progress; NULL for none */
    row_range rows;
    size_t halo;
    enum {
        WHOLE_TRACKS,
        ENDS_OF_TRACKS,
        TRACKS_IN_PARTS /* a tile may come in several calls, each with the next few samples */
    } takes;

    /* `room` is the thread's own, zeroed at first, and holds room_needed(largest patch) doubles. */
    size_t (*room_needed)(void *context, const track_patch *largest);
    ltve_status (*consume)(void *context, const track_tile *tile, double *room, ltve_error *error);
    void *context;
} tile_consumer;

ltve_status tiles_stream(track_source *source, const tile_consumer *consumer, const execution *how,
                         ltve_error *error);

#endif
