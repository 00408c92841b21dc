/* The marks by which ltve knows its own files. */
#ifndef LTVE_NETCDF_FORMAT_VERSION_H
#define LTVE_NETCDF_FORMAT_VERSION_H

#include "base/error.h"

/* A file has the lowest version whose readers understand it. */
enum {
    FIRST_FORMAT = 1,
    FORMAT_OF_AVERAGES = 2,
    FORMAT_OF_MODEL_GRIDS = 2,
    FORMAT_OF_SLIP = 2, /* velocity that goes on over land */
    FORMAT_VERSION = 2  /* the newest */
};

#define FORMAT_VERSION_ATTRIBUTE "ltve_format_version"
#define FILE_KIND_ATTRIBUTE "ltve_file"      /* "velocity", "trajectories" or "fields" */
#define GAPS_VARIABLE "gap_mask"             /* of a velocity file */
#define DOMAIN_CUT_ATTRIBUTE "domain_is_cut" /* the original data goes on beyond it */
#define CREDIT_ATTRIBUTE "input_credit"
#define DEFAULT_STEP_ATTRIBUTE "default_step" /* of the data that a velocity file refines */

/* Refuses a file that a newer ltve wrote. Other tools' files pass. The caller holds the lock. */
ltve_status require_known_format(int ncid, const char *path, ltve_error *error);

#endif
