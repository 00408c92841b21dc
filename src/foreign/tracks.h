/* Trajectories that another tool wrote, such as OpenDrift or Parcels. */
#ifndef LTVE_FOREIGN_TRACKS_H
#define LTVE_FOREIGN_TRACKS_H

#include "base/observer.h"
#include "tracks/source.h"

/* Reads and checks a whole CF trajectory file whose seeds form a regular mesh. Positions wait in
 * a nameless file under TMPDIR, 16 bytes each. Release the result with its `close`. */
ltve_status foreign_tracks_open(const char *path, const observer *watcher, track_source **opened,
                                ltve_error *error);

#endif
