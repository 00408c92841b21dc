/* Reading a cache's frames, and what can be known only from the whole of one. A large frame is
 * scanned in bands of rows, so that it takes little memory. */
#ifndef LTVE_FLOW_SPLINE_FRAME_SCAN_H
#define LTVE_FLOW_SPLINE_FRAME_SCAN_H

#include "flow/spline/frame_cache.h"

/* Fills `values` over its range, with still water where they are missing. */
ltve_status frame_read(const frame_cache *cache, size_t frame, const frame_values *values,
                       bool *empty, ltve_error *error);

/* Reads the land mask over a range into the cache's `marked_land`. */
ltve_status frame_read_land(frame_cache *cache, node_range range, ltve_error *error);

/* Completes what is known of a frame from the part that was `seen`: its checksum, if they are kept,
 * and whether a frame that was empty there is so everywhere. */
ltve_status frame_scan(frame_cache *cache, size_t frame, const frame_values *seen,
                       ltve_error *error);

#endif
