/* libltve: FTLE, LTVE and FSLE fields from two-dimensional currents.
 *
 * The library never prints, exits or aborts. A call that can fail returns a status and, if `error`
 * is not NULL, describes the failure there. Different handles may be used from different threads;
 * one handle serves one call at a time.
 *
 * Structs that the caller fills in begin with their own size, so that later versions can add
 * members without breaking compiled programs. Pass each to LTVE_INIT first: every member is then
 * zero, which asks for its default. */
#ifndef LTVE_LTVE_H
#define LTVE_LTVE_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LTVE_VERSION "1.1.0"

#ifdef __GNUC__
#define LTVE_API __attribute__((visibility("default")))
#else
#define LTVE_API
#endif

/* The version of the library that is loaded, which may be newer than LTVE_VERSION. */
LTVE_API const char *ltve_version(void);

typedef enum ltve_status {
    LTVE_OK = 0,
    LTVE_USAGE = 1,     /* an argument or option is wrong */
    LTVE_BAD_INPUT = 2, /* the data cannot be used, or does not cover the request */
    LTVE_IO = 3,        /* a file could not be read or written */
    LTVE_TOO_LARGE = 4, /* past a limit on size, memory or disk */
    LTVE_NETWORK = 5,   /* a download failed */
    LTVE_CANCELLED = 6  /* a callback asked to stop */
} ltve_status;

/* A few words for any status; never NULL. */
LTVE_API const char *ltve_status_text(ltve_status status);

/* Filled in by a call that fails. The message is one line that names the cause. It calls a setting
 * by its command-line name, such as --spacing. */
typedef struct ltve_error {
    ltve_status status;
    char message[2048];
} ltve_error;

#define LTVE_INIT(structure) ltve_init((structure), sizeof *(structure))
LTVE_API void ltve_init(void *structure, size_t size);

/* ---- Velocity ---- */

typedef struct ltve_velocity ltve_velocity;

/* In the first three, velocity is in m/s, a time is seconds since 1970-01-01 UTC, and fields are
 * per day. In the last, everything is a plain number. */
typedef enum ltve_space {
    LTVE_SPHERE = 0, /* x is degrees east, and y degrees north */
    LTVE_PLANE_METRES = 1,
    LTVE_PLANE_KILOMETRES = 2,
    LTVE_PLANE_UNITLESS = 3
} ltve_space;

typedef struct ltve_file_options {
    size_t size;
    const char *u_name, *v_name; /* default: detected */
    const char *velocity_units;  /* default: the file's */
    const double *depth;         /* m; default: the level nearest the surface */
} ltve_file_options;

/* From NetCDF files or folders of them, in any order. `options` may be NULL. */
LTVE_API ltve_status ltve_velocity_from_files(const char *const *paths, size_t path_count,
                                              const ltve_file_options *options,
                                              ltve_velocity **velocity, ltve_error *error);

typedef struct ltve_arrays {
    size_t size;
    ltve_space space;
    size_t x_count, y_count, time_count;
    const double *x, *y; /* rising or falling, evenly or not */
    const double *times; /* rising */
    const double *u, *v; /* [time][y][x], with NaN on land; borrowed until the velocity is freed */
} ltve_arrays;

LTVE_API ltve_status ltve_velocity_from_arrays(const ltve_arrays *arrays, ltve_velocity **velocity,
                                               ltve_error *error);

/* Sets u[i] and v[i] at (x[i], y[i]) and returns 0; anything else ends the work as LTVE_CANCELLED.
 * Threads call it at once unless `threads` is 1. Points may lie a step beyond the domain, and
 * longitudes are not wrapped. */
typedef int ltve_velocity_function(void *context, double time, size_t count, const double *x,
                                   const double *y, double *u, double *v);

/* Such a velocity has no defaults, so it needs a region, spacing, duration and step. */
LTVE_API ltve_status ltve_velocity_from_function(ltve_space space, ltve_velocity_function *function,
                                                 void *context, ltve_velocity **velocity,
                                                 ltve_error *error);

/* Turns a date such as "2014-01-01T06:00" into a time, in the velocity's own calendar. */
LTVE_API ltve_status ltve_velocity_time(const ltve_velocity *velocity, const char *date,
                                        double *time, ltve_error *error);

LTVE_API void ltve_velocity_free(ltve_velocity *velocity); /* NULL is allowed */

/* ---- Fields ---- */

/* Called now and then on the caller's own thread, with the fraction of `task` that is done.
 * Anything but 0 ends the work as LTVE_CANCELLED. */
typedef int ltve_progress_function(void *context, const char *task, double fraction);

/* The options of `ltve run`. Pointers are read only during the call. */
typedef struct ltve_options {
    size_t size;
    const double *region;  /* W, E, S, N; default: the domain */
    const double *domain;  /* W, E, S, N; default: all that the data covers */
    const double *start;   /* default: the first frame, the last going backward; 0 for a function */
    double duration;       /* required; negative goes backward */
    double spacing;        /* default: the data's */
    double step;           /* an upper bound; default: from the data */
    size_t samples;        /* default: 100 */
    const char *boundary;  /* "stop", the default, or "extend" */
    const char *fields;    /* default: "ftle,ltve_l2" */
    const char *normalize; /* "separation", the default, or "spacing" */
    size_t order;          /* 1, the default, 2 or 3 */
    double fsle_ratio;     /* default: 10 */
    double fsle_distance;  /* in place of the ratio; m, unless the plane is unitless */
    int allow_gaps, steady;
    size_t threads; /* default: all cores */
    ltve_progress_function *progress;
    void *progress_context;
} ltve_options;

typedef struct ltve_fields ltve_fields;

LTVE_API ltve_status ltve_compute(ltve_velocity *velocity, const ltve_options *options,
                                  ltve_fields **fields, ltve_error *error);

/* Writes CF NetCDF, in memory that does not grow with the mesh. On failure, an earlier file at
 * `path` is left as it was. */
LTVE_API ltve_status ltve_compute_to_file(ltve_velocity *velocity, const ltve_options *options,
                                          const char *path, ltve_error *error);

/* Bits of ltve_fields_status. */
enum {
    LTVE_ON_LAND = 1,
    LTVE_LEFT_DOMAIN = 2,
    LTVE_TOUCHED_LAND = 4,
    LTVE_NEIGHBOUR_LEFT_DOMAIN = 8,
    LTVE_NEIGHBOUR_TOUCHED_LAND = 16,
    LTVE_MET_GAP = 32, /* it or a neighbour came within a cell of a missing or failed vector */
    LTVE_OFF_GRID = 64 /* outside a model's grid; LTVE_ON_LAND is set too */
};

/* These arrays belong to `fields`. The planes are [row][column], from the south-west. */
LTVE_API size_t ltve_fields_columns(const ltve_fields *fields);
LTVE_API size_t ltve_fields_rows(const ltve_fields *fields);
LTVE_API const double *ltve_fields_x(const ltve_fields *fields);
LTVE_API const double *ltve_fields_y(const ltve_fields *fields);
LTVE_API const unsigned char *ltve_fields_status(const ltve_fields *fields);

/* NaN where a seed has no value; NULL if no field of that name was computed. */
LTVE_API const float *ltve_fields_values(const ltve_fields *fields, const char *name);

LTVE_API void ltve_fields_free(ltve_fields *fields); /* NULL is allowed */

/* ---- Any command, with its settings by name ---- */

/* A command of the program, with its inputs and settings. It may be changed and run again. */
typedef struct ltve_job ltve_job;

/* `name` is "fetch", "run" or any other that ltve_command_name gives. */
LTVE_API ltve_status ltve_job_create(const char *name, ltve_job **job, ltve_error *error);

/* `name` is an option, as "fsle-ratio", "fsle_ratio" or "--fsle-ratio"; the output is "output".
 * `value` is the command line's text, "yes" or "no" for a switch, or NULL for the default. It is
 * copied. A list, such as "url", grows with each call. */
LTVE_API ltve_status ltve_job_set(ltve_job *job, const char *name, const char *value,
                                  ltve_error *error);

/* A file or a folder. */
LTVE_API ltve_status ltve_job_add_input(ltve_job *job, const char *path, ltve_error *error);

/* In place of inputs, for a command that reads currents. It is borrowed until the job is freed. */
LTVE_API ltve_status ltve_job_use_velocity(ltve_job *job, ltve_velocity *velocity,
                                           ltve_error *error);

/* Gets each line that the program would print about its choices and results. */
typedef void ltve_note_function(void *context, const char *line);

/* Either function may be NULL. Neither is called if "quiet" is set. */
LTVE_API void ltve_job_watch(ltve_job *job, ltve_progress_function *progress,
                             ltve_note_function *note, void *context);

LTVE_API ltve_status ltve_job_run(ltve_job *job, ltve_error *error);

/* What the program would print on standard output, as for "info". It lasts until the next run. */
LTVE_API const char *ltve_job_report(const ltve_job *job);

LTVE_API void ltve_job_free(ltve_job *job); /* NULL is allowed */

/* Its strings last as long as the library. */
typedef struct ltve_setting {
    size_t size;
    const char *name; /* "fsle_ratio" */
    const char
        *kind; /* switch, text, choice, list, count, number, box, duration, distance or date */
    const char *placeholder; /* for a choice, its words with | between; NULL for a switch */
    const char *help;
    const char *default_value;    /* as it would be typed, or NULL */
    const char *default_in_words; /* if it depends on the data, or NULL */
} ltve_setting;

/* NULL past the last command, or for an unknown one. */
LTVE_API const char *ltve_command_name(size_t index);
LTVE_API const char *ltve_command_description(const char *name);

/* Describes one of a command's settings, and returns 1; or returns 0 past the last. */
LTVE_API int ltve_command_setting(const char *name, size_t index, ltve_setting *about);

/* ---- A dataset that you hold, read as if it were a NetCDF file ---- */

typedef struct ltve_dataset ltve_dataset;

/* The numbers are netCDF's. */
typedef enum ltve_type {
    LTVE_INT8 = 1,
    LTVE_CHAR = 2,
    LTVE_INT16 = 3,
    LTVE_INT32 = 4,
    LTVE_FLOAT = 5,
    LTVE_DOUBLE = 6,
    LTVE_UINT8 = 7,
    LTVE_UINT16 = 8,
    LTVE_UINT32 = 9,
    LTVE_INT64 = 10,
    LTVE_UINT64 = 11
} ltve_type;

/* Fills `values` with a block of a variable, as a file would store it but converted to `type`, and
 * returns 0; anything else is a failure to read. Variables count from 0 in the order of adding.
 * Any thread may call it, but never two at once. It must not wait for other work of this library.
 */
typedef int ltve_read_function(void *context, size_t variable, const size_t *start,
                               const size_t *count, ltve_type type, void *values);

LTVE_API ltve_status ltve_dataset_create(ltve_read_function *read, void *context,
                                         ltve_dataset **dataset, ltve_error *error);

/* A dimension is defined by its first use. */
LTVE_API ltve_status ltve_dataset_add_variable(ltve_dataset *dataset, const char *name,
                                               ltve_type type, size_t rank,
                                               const char *const *dimensions, const size_t *lengths,
                                               ltve_error *error);

/* `variable` is NULL for a global attribute. Text is `count` values of LTVE_CHAR. */
LTVE_API ltve_status ltve_dataset_set_attribute(ltve_dataset *dataset, const char *variable,
                                                const char *name, ltve_type type, size_t count,
                                                const void *values, ltve_error *error);

/* A name such as "<dataset 1>", which stands for it wherever a NetCDF file is read. */
LTVE_API const char *ltve_dataset_path(const ltve_dataset *dataset);

/* Free what reads from it first. NULL is allowed. */
LTVE_API void ltve_dataset_free(ltve_dataset *dataset);

/* netCDF-C is not thread-safe. If your other threads use it under a lock, give a function that
 * takes that lock (1) and releases it (0). It is not held while an ltve_read_function runs. */
typedef void ltve_lock_function(int take);
LTVE_API void ltve_share_netcdf(ltve_lock_function *lock);

#ifdef __cplusplus
}
#endif

#endif
