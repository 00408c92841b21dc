/* Who made the data, and on what terms. */
#ifndef LTVE_CF_CREDIT_H
#define LTVE_CF_CREDIT_H

#include "base/text.h"

/* Adds a file's lines of "name: value" that `credit` lacks. The caller holds the netCDF lock. */
void credit_gather(int ncid, text_buffer *credit);

#endif
