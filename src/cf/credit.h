/* Who made the data, and on what terms. */
#ifndef LTVE_CF_CREDIT_H
#define LTVE_CF_CREDIT_H

#include "base/text.h"

#define ENOUGH_CREDIT 8192 /* bytes; some series give every file a title of its own */

/* Adds a file's lines of "name: value" that `credit` lacks. The caller holds the netCDF lock. */
void credit_gather(int ncid, text_buffer *credit);

#endif
