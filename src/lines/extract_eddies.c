/* `ltve eddies`: its settings, and an eddy as a feature. */
#include "lines/eddies.h"
#include "lines/extract.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"

#define DEFAULT_RADIUS_CELLS 4.0

/* The variables beside LAVD that are used if the input has them. */
enum { VORTICITY, END_X, END_Y, COMPANIONS };

typedef struct {
    eddy_settings wanted;
    field_file companions[COMPANIONS];
} eddy_tracing;

static ltve_status open_companions(extraction *job, eddy_tracing *tracing, ltve_error *error)
{
    int ncid = job->file.ncid, unused = 0;
    if (attribute_label(ncid, NC_GLOBAL, "average").text[0])
        return FAIL(error, LTVE_BAD_INPUT,
                    "it holds means from --average, but an eddy belongs to one window");
    bool sphere = job->file.field.space == SPACE_SPHERE;
    const char *names[] = {"path_vorticity", sphere ? "end_lon" : "end_x",
                           sphere ? "end_lat" : "end_y"};
    const double **values[] = {&tracing->wanted.vorticity, &tracing->wanted.end_x,
                               &tracing->wanted.end_y};
    for (size_t i = 0; i < COMPANIONS; i++) {
        field_file *file = &tracing->companions[i];
        if (nc_inq_varid(ncid, names[i], &unused) != NC_NOERR)
            continue;
        TRY(field_file_open(ncid, names[i], EDDIES_BYTES_PER_NODE, NULL, file, error));
        if (file->steps != job->file.steps ||
            field_nodes(&file->field) != field_nodes(&job->file.field))
            return FAIL(error, LTVE_BAD_INPUT, "lavd and %s differ in shape", names[i]);
        *values[i] = file->field.values;
    }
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
    netcdf_lock();
    ltve_status status = open_companions(job, tracing, error);
    netcdf_unlock();
    if (status != LTVE_OK)
        return error_prefix(error, "%s", job->input);
    if (!wanted->vorticity)
        observer_note(job->watcher,
                      "There is no path_vorticity, so the sense of rotation is unknown");
    if (!wanted->end_x)
        observer_note(job->watcher,
                      "With --fields lavd,endpoint, eddies that come apart would be dropped");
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
    for (size_t i = 0; i < COMPANIONS; i++)
        if (tracing->companions[i].field.values)
            TRY(extraction_read(job, &tracing->companions[i], step, 0, error));
    return eddies_find(&job->file.field, &tracing->wanted, write_eddy, &job->writer, error);
}

ltve_status eddies_extract(extraction *job, ltve_error *error)
{
    const settings *options = job->options;
    if (options->deficiency.value < 0 || options->elongation.value < 1)
        return FAIL(error, LTVE_USAGE,
                    "--deficiency must be at least 0, and --elongation at least 1");
    eddy_tracing tracing = {.wanted = {.most_deficiency = options->deficiency.value,
                                       .most_elongation = options->elongation.value}};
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
    for (size_t i = 0; i < COMPANIONS; i++)
        field_file_release(&tracing.companions[i]);
    return status;
}
