/* libltve: FTLE, LTVE and FSLE fields from two-dimensional currents. */
#ifndef LTVE_LTVE_H
#define LTVE_LTVE_H

#define LTVE_VERSION "1.0.0"

typedef enum ltve_status {
    LTVE_OK = 0,
    LTVE_USAGE = 1,     /* an argument or option is wrong */
    LTVE_BAD_INPUT = 2, /* the data cannot be used, or does not cover the request */
    LTVE_IO = 3,        /* a file could not be read or written */
    LTVE_TOO_LARGE = 4, /* past a limit on size, memory or disk */
    LTVE_NETWORK = 5,   /* a download failed */
    LTVE_CANCELLED = 6  /* a callback asked to stop */
} ltve_status;

/* Filled in by a call that fails. The message is one line that names the cause. */
typedef struct ltve_error {
    ltve_status status;
    char message[2048];
} ltve_error;

#endif
