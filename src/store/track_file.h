/* trajectories.nc, the store between `integrate` and `fields`. */
#ifndef LTVE_STORE_TRACK_FILE_H
#define LTVE_STORE_TRACK_FILE_H

#include "store/metadata.h"
#include "tracks/tally.h"
#include "tracks/tiles.h"

/* Set once every trajectory is written. */
#define COMPLETE_ATTRIBUTE "ltve_complete"

/* The place of a sample along `obs`, where time rises even in a backward run. */
static inline size_t stored_sample(const track_source *source, size_t sample)
{
    return source->duration < 0 ? source->samples - 1 - sample : sample;
}

/* The variable that holds a path value. */
const char *stored_path_name(path_value value);

double track_file_bytes(const seed_mesh *mesh, size_t samples);

ltve_status track_file_write(const char *path, track_source *source, const metadata *attributes,
                             const execution *how, seed_tally *tally, ltve_error *error);

/* Opens ltve's own store; for another tool's file, `*opened` is NULL. Either way it adds the file's
 * settings, history and credit to `attributes`. */
ltve_status track_file_open(const char *path, track_source **opened, metadata *attributes,
                            ltve_error *error);

/* Records a source's mesh, samples and window: what track_file_open rebuilds it from. */
void describe_tracks(const track_source *source, metadata *attributes);

#endif
