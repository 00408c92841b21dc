/* `ltve eddies`: its settings, and an eddy as a feature. */
#include "lines/eddies.h"
#include "lines/extract.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"

#define DEFAULT_RADIUS_CELLS 4.0
#define VORTICITY_VARIABLE "path_vorticity"

typedef struct {
    eddy_settings wanted;
    field_file vorticity; /* unopened if the input lacks it */
} eddy_tracing;

static ltve_status open_vorticity(extraction *job, eddy_tracing *tracing, ltve_error *error)
{
    int ncid = job->file.ncid, unused = 0;
    netcdf_lock();
    bool averaged = attribute_label(ncid, NC_GLOBAL, "average").text[0];
    bool present = nc_inq_varid(ncid, VORTICITY_VARIABLE, &unused) == NC_NOERR;
    ltve_status status = present ? field_file_open(ncid, VORTICITY_VARIABLE, EDDIES_BYTES_PER_NODE,
                                                   NULL, &tracing->vorticity, error)
                                 : LTVE_OK;
    netcdf_unlock();
    TRY(status);
    if (averaged)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s holds means from --average, but an eddy belongs to one window", job->input);
    if (present && (tracing->vorticity.steps != job->file.steps ||
                    field_nodes(&tracing->vorticity.field) != field_nodes(&job->file.field)))
        return FAIL(error, LTVE_BAD_INPUT, "%s: lavd and " VORTICITY_VARIABLE " differ in shape",
                    job->input);
    if (!present)
        observer_note(job->watcher,
                      "There is no " VORTICITY_VARIABLE ", so the sense of rotation is unknown");
    tracing->wanted.vorticity = tracing->vorticity.field.values;
    return LTVE_OK;
}

static ltve_status begin(extraction *job, void *context, json_t *about, ltve_error *error)
{
    eddy_tracing *tracing = context;
    eddy_settings *wanted = &tracing->wanted;
    const mesh_field *field = &job->file.field;
    wanted->least_radius = DEFAULT_RADIUS_CELLS * cell_size(field);
    TRY(resolve_length(job->options->min_radius, "--min-radius", field->space, 1,
                       &wanted->least_radius, error));
    TRY(open_vorticity(job, tracing, error));
    return json_object_update_new(about, json_pack("{s:f,s:f,s:f,s:b}", "deficiency",
                                                   wanted->most_deficiency, "elongation",
                                                   wanted->most_elongation, "min_radius",
                                                   wanted->least_radius, "keep_flagged",
                                                   job->options->eddies_flagged)) == 0
               ? LTVE_OK
               : FAIL_MEMORY(error);
}

static ltve_status write_eddy(void *context, const eddy *found, ltve_error *error)
{
    geojson_writer *writer = context;
    space_kind space = writer->system.space;
    bool known = !isnan(found->vorticity), sphere = space == SPACE_SPHERE;
    const char *sense = found->vorticity > 0 ? "anticlockwise" : "clockwise";
    const char *polarity = found->vorticity * found->centre.y > 0 ? "cyclonic" : "anticyclonic";
    json_t *properties =
        json_pack("{s:[f,f],s:f,s:s?,s:s?,s:f,s:f,s:f}", "centre",
                  sphere ? remainder(found->centre.x, 360) : found->centre.x, found->centre.y,
                  "radius", found->radius, "rotation", known ? sense : NULL, "polarity",
                  known && sphere ? polarity : NULL, "convexity_deficiency", found->deficiency,
                  "peak", found->peak, "level", found->level);
    return geojson_add(writer, properties, geojson_polygon(found->boundary, space), error);
}

static ltve_status trace(extraction *job, void *context, size_t step, ltve_error *error)
{
    eddy_tracing *tracing = context;
    if (tracing->wanted.vorticity)
        TRY(extraction_read(job, &tracing->vorticity, step, 0, error));
    return eddies_find(&job->file.field, &tracing->wanted, write_eddy, &job->writer, error);
}

ltve_status eddies_extract(extraction *job, ltve_error *error)
{
    const settings *options = job->options;
    if (options->deficiency.value < 0 || options->elongation.value < 1)
        return FAIL(error, LTVE_USAGE,
                    "--deficiency must be at least 0, and --elongation at least 1");
    eddy_tracing tracing = {
        .wanted = {options->deficiency.value, options->elongation.value, 0, NULL}};
    /* LAVD does not rest on neighbours. */
    const tracer method = {"lavd",
                           EDDIES_BYTES_PER_NODE,
                           options->eddies_flagged ? 0 : STATUS_OF_TRACKS,
                           "Tracing eddies",
                           "eddy",
                           "eddies",
                           "try a finer --spacing, a shorter --duration or a larger --deficiency",
                           begin,
                           trace,
                           &tracing};
    ltve_status status = lines_extract(job, &method, error);
    field_file_release(&tracing.vorticity);
    return status;
}
