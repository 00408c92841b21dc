#include "grid/projection.h"

#include <proj.h>
#include <stdlib.h>
#include <string.h>

#include "base/symbols.h"
#include "base/text.h"

#define PROJ_FUNCTIONS(F)                                                                          \
    F(context_create)                                                                              \
    F(context_destroy)                                                                             \
    F(context_errno)                                                                               \
    F(context_errno_string)                                                                        \
    F(context_set_enable_network)                                                                  \
    F(log_level)                                                                                   \
    F(create)                                                                                      \
    F(destroy)                                                                                     \
    F(is_crs)                                                                                      \
    F(get_type)                                                                                    \
    F(get_source_crs)                                                                              \
    F(crs_get_coordinate_system)                                                                   \
    F(cs_get_axis_info)                                                                            \
    F(create_crs_to_crs_from_pj)                                                                   \
    F(normalize_for_visualization)                                                                 \
    F(trans)

#define MEMBER(name) __typeof__(proj_##name) *(name);
static struct {
    bool loaded;
    PROJ_FUNCTIONS(MEMBER)
} proj;

/* The functions above are the same from PROJ 8 on. The first name is that of a wheel's copy. */
static const char *const library_names[] = {"$ORIGIN/libltve-proj.so", "libproj.so.25",
                                            "libproj.so.22", "libproj.so"};

static ltve_status load(ltve_error *error)
{
    for (size_t i = 0; i < COUNT_OF(library_names) && !proj.loaded; i++) {
        void *library = dlopen(library_names[i], RTLD_LAZY | RTLD_LOCAL);
#define LOOK_UP(name) &&look_up(library, "proj_" #name, (void *)&proj.name)
        proj.loaded = library PROJ_FUNCTIONS(LOOK_UP);
    }
    if (!proj.loaded)
        return FAIL(error, LTVE_IO,
                    "this needs PROJ 8 or later, but %s cannot be loaded; install it, or add its "
                    "folder to LD_LIBRARY_PATH",
                    library_names[1]);
    return LTVE_OK;
}

/* From the map to the globe. */
typedef struct {
    PJ *operation;
    PJ_DIRECTION direction;
    double scale_in, scale_out;
} inversion;

/* Steps from a whole reference system, with its own units and order of axes, to its base. */
static inversion invert_system(PJ_CONTEXT *context, PJ *system)
{
    PJ *unbound =
        proj.get_type(system) == PJ_TYPE_BOUND_CRS ? proj.get_source_crs(context, system) : NULL;
    PJ *map = unbound ? unbound : system;
    PJ *base = proj.get_source_crs(context, map);
    PJ *axes = proj.crs_get_coordinate_system(context, map);
    PJ *step = base ? proj.create_crs_to_crs_from_pj(context, map, base, NULL, NULL) : NULL;
    double metres = 1;
    if (axes && proj.get_type(map) == PJ_TYPE_PROJECTED_CRS)
        proj.cs_get_axis_info(context, axes, 0, NULL, NULL, NULL, &metres, NULL, NULL, NULL);
    inversion way = {step ? proj.normalize_for_visualization(context, step) : NULL, PJ_FWD,
                     1 / metres, 1};
    PJ *used[] = {step, axes, base, unbound, system};
    for (size_t i = 0; i < COUNT_OF(used); i++)
        proj.destroy(used[i]);
    return way;
}

static inversion invert(PJ_CONTEXT *context, const char *definition)
{
    PJ *map = proj.create(context, definition);
    if (map && proj.is_crs(map))
        return invert_system(context, map);
    double scale_in = strstr(definition, "+o_proj=longlat") ? RADIANS_PER_DEGREE : 1;
    return (inversion){map, PJ_INV, scale_in, 1 / RADIANS_PER_DEGREE};
}

ltve_status projection_invert(const char *definition, lattice *points, ltve_error *error)
{
    TRY(load(error));
    PJ_CONTEXT *context = proj.context_create();
    if (!context)
        return FAIL_MEMORY(error);
    proj.log_level(context, PJ_LOG_NONE);
    proj.context_set_enable_network(context, false);
    inversion way = invert(context, definition);
    ltve_status status = LTVE_OK;
    if (!way.operation) {
        const char *cause = proj.context_errno_string(context, proj.context_errno(context));
        status = FAIL(error, LTVE_BAD_INPUT, "PROJ cannot use '%.200s': %s", definition,
                      cause ? cause : "it is no map projection");
    }
    for (size_t i = 0; way.operation && i < points->columns * points->rows; i++) {
        PJ_COORD at = {{points->x[i] * way.scale_in, points->y[i] * way.scale_in, 0, 0}};
        at = proj.trans(way.operation, way.direction, at);
        bool on_map = isfinite(at.v[0] + at.v[1]);
        points->x[i] = on_map ? at.v[0] * way.scale_out : NAN;
        points->y[i] = on_map ? at.v[1] * way.scale_out : NAN;
    }
    points->space = SPACE_SPHERE;
    proj.destroy(way.operation);
    proj.context_destroy(context);
    return status;
}
