/* The files that a list of inputs stands for, and a few of them held open. */
#ifndef LTVE_READ_INPUT_FILES_H
#define LTVE_READ_INPUT_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

#include "base/error.h"

#define OPEN_FILE_LIMIT 6

typedef struct {
    char *path;
    bool named;     /* by the user, rather than found in a folder */
    bool left_out;  /* as it holds no currents */
    bool is_result; /* an earlier output that lies in an input folder, and is no input */
    struct stat listed;
} input_file;

typedef struct {
    size_t file;
    int ncid;
} open_file;

typedef struct {
    input_file *items; /* sorted by path, so that the order of the inputs decides nothing */
    size_t count, capacity;
    open_file open[OPEN_FILE_LIMIT]; /* the most recently used first */
    size_t open_count;
} input_files;

/* Fills a zeroed list, which is to be released whether or not this succeeds. */
ltve_status input_files_list(input_files *files, const char *const *inputs, size_t input_count,
                             ltve_error *error);

/* The caller holds the netCDF lock, and `ncid` lasts for as long as it does. */
ltve_status input_files_open(input_files *files, size_t file, int *ncid, ltve_error *error);

/* Whether two entries are one file, by any name. */
bool input_files_same(const input_files *files, size_t a, size_t b);

void input_files_release(input_files *files);

#endif
