/* From a fields file to a GeoJSON file of what is traced in each of its time steps. */
#ifndef LTVE_LINES_EXTRACT_H
#define LTVE_LINES_EXTRACT_H

#include "lines/geojson.h"
#include "settings/settings.h"
#include "store/field_reader.h"

typedef struct {
    const char *input, *output, *history;
    const settings *options;
    const observer *watcher;

    field_file file; /* these two are lines_extract's */
    geojson_writer writer;
} extraction;

typedef struct {
    const char *field; /* NULL for the file's usual one */
    size_t node_bytes;
    unsigned spoiling_flags; /* seeds with these have no value */
    const char *activity, *one, *many, *advice_if_none;

    /* Settles the settings, and adds them to `about`. */
    ltve_status (*begin)(extraction *job, void *context, json_t *about, ltve_error *error);
    /* The step has been read into job->file. */
    ltve_status (*trace)(extraction *job, void *context, size_t step, ltve_error *error);
    void *context;
} tracer;

ltve_status lines_extract(extraction *job, const tracer *method, ltve_error *error);

/* Reads a step of any field of the input. */
ltve_status extraction_read(extraction *job, field_file *file, size_t step, unsigned excluded,
                            ltve_error *error);

/* In length_units. `plain` is what a typed 1 stands for. `length` is kept if nothing was typed. */
ltve_status resolve_length(quantity typed, const char *option, space_kind space, double plain,
                           double *length, ltve_error *error);

ltve_status ridges_extract(extraction *job, ltve_error *error);
ltve_status eddies_extract(extraction *job, ltve_error *error);

#endif
