#include "read/own_velocity.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"

static void inherit_margins(int ncid, currents *data)
{
    double start = NAN, duration = NAN;
    attribute_number(ncid, NC_GLOBAL, "start_time", &start);
    attribute_number(ncid, NC_GLOBAL, "duration", &duration);
    double before = start + fmin(duration, 0) - data->times[0];
    double after = data->times[data->frame_count - 1] - start - fmax(duration, 0);
    if (before >= 0 && after >= 0) { /* otherwise it has been cut since */
        data->margin_before = before;
        data->margin_after = after;
    }
}

ltve_status own_velocity_inherit(survey *found, const settings *options, currents *data,
                                 bool *is_own, ltve_error *error)
{
    int ncid = 0;
    netcdf_lock();
    ltve_status status =
        input_files_open(&found->files, found->components[EASTWARD].first->file, &ncid, error);
    *is_own = status == LTVE_OK && attribute_label(ncid, NC_GLOBAL, FILE_KIND_ATTRIBUTE).text[0];
    if (*is_own) {
        label gaps = attribute_label(ncid, NC_GLOBAL, "gaps");
        data->mended = (mending){is_among(gaps.text, "fill"),
                                 is_among(attribute_label(ncid, NC_GLOBAL, "coast").text, "slip")};
        attribute_number(ncid, NC_GLOBAL, DEFAULT_STEP_ATTRIBUTE, &data->inherited_step);
        double cut = 0;
        attribute_number(ncid, NC_GLOBAL, DOMAIN_CUT_ATTRIBUTE, &cut);
        data->was_cut = cut != 0;
        if (data->path_count == 1)
            inherit_margins(ncid, data);
        if (!gaps.text[0] && is_among(options->gaps, "fill"))
            judgement_add(&found->judged, "gaps",
                          "release 1 wrote this velocity with still water in any gaps, so none can "
                          "be filled; use the original files");
    }
    netcdf_unlock();
    return status;
}

/* Turns a copy of u's layer into that of the gaps, which lie along the same dimensions. */
static ltve_status find_gaps(input_files *files, layer *source, bool *present, ltve_error *error)
{
    int ncid = 0;
    catalog file = {0};
    netcdf_lock();
    ltve_status status = input_files_open(files, source->file, &ncid, error);
    if (status == LTVE_OK)
        status = catalog_read(ncid, &file, error);
    const variable *gaps = status == LTVE_OK ? catalog_find(&file, GAPS_VARIABLE) : NULL;
    *present = gaps && gaps->rank == source->rank;
    if (*present)
        status = layer_describe(&file, gaps, source, error);
    netcdf_unlock();
    free(file.variables);
    source->slabs = NULL;
    return status;
}

ltve_status own_velocity_lacks(survey *found, size_t frame, node_range range, uint8_t *lacks,
                               ltve_error *error)
{
    const stored_frame *stored = &found->components[EASTWARD].frames.items[frame];
    layer source = *stored->source;
    bool present = false;
    TRY(find_gaps(&found->files, &source, &present, error));
    if (!present)
        return LTVE_OK;
    const size_t count = range.columns * range.rows;
    double *marks = allocate_doubles(count);
    ltve_status status =
        marks ? layer_read(&found->files, &source, stored->record, range, marks, error)
              : FAIL_MEMORY(error);
    for (size_t i = 0; status == LTVE_OK && i < count; i++)
        if (marks[i] > 0)
            lacks[i] = marks[i] == LACK_MISSING ? LACK_MISSING : LACK_DOUBTFUL;
    free(marks);
    return status;
}
