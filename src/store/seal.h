/* Checksums that a file keeps of itself, so that any later edit shows. They cover dimensions,
 * attributes and values, but not `history` or how the values are stored: a file may be compressed
 * or chunked anew. The caller holds the netCDF lock, and each function returns a netCDF status. */
#ifndef LTVE_STORE_SEAL_H
#define LTVE_STORE_SEAL_H

#include <stdbool.h>

#define SEAL_ATTRIBUTE "ltve_checksums"

typedef enum { SEAL_HEADER, SEAL_VALUES } seal_part;

/* Reads the whole file back. Nothing may be written after it. */
int seal_write(int ncid);

/* A file without the attribute is not intact. */
int seal_check(int ncid, seal_part part, bool *intact);

#endif
