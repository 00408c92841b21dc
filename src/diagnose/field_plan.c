#include "diagnose/field_plan.h"

#include <math.h>
#include <string.h>

bool field_plan_uses(const field_plan *plan, const setting *row)
{
    for (size_t i = 0; row->for_fields && i < plan->count; i++)
        if (is_among(diagnostic_field(plan->fields[i]), row->for_fields))
            return true;
    return !row->for_fields;
}

ltve_status field_plan_from(const settings *options, field_plan *plan, ltve_error *error)
{
    *plan = (field_plan){.order = options->order,
                         .by_spacing = strcmp(options->normalize, "spacing") == 0,
                         .fsle_ratio = options->fsle_ratio.value,
                         .fsle_distance = options->fsle_distance};
    TRY(diagnostics_find(options->fields, plan->fields, &plan->count, error));
    plan->triplets_only = true;
    for (size_t i = 0; i < plan->count; i++) {
        plan->path_values |= plan->fields[i]->path_values;
        plan->triplets_only &= (plan->fields[i]->path_values & TRIPLET_VALUES) != 0;
    }
    if (!field_plan_uses(plan, &setting_table[SETTING_fsle_ratio]))
        plan->fsle_distance.given = false; /* it is then the triplets' alone */
    if (plan->order > 3)
        return FAIL(error, LTVE_USAGE, "--order must be 1, 2 or 3");
    if (options->fsle_ratio.given && options->fsle_distance.given)
        return FAIL(error, LTVE_USAGE, "give --fsle-ratio or --fsle-distance, not both");
    EACH_SETTING (row)
        if (settings_given(options, row) && !field_plan_uses(plan, row))
            return FAIL(error, LTVE_USAGE, "%s has no effect unless --fields includes %.*s",
                        setting_option(row).text, (int)strcspn(row->for_fields, " "),
                        row->for_fields);
    if (!(plan->fsle_ratio > 1))
        return FAIL(error, LTVE_USAGE, "--fsle-ratio must be above 1");
    return LTVE_OK;
}

void field_plan_place(field_plan *plan, space_kind space)
{
    size_t kept = 0;
    for (size_t i = 0; i < plan->count; i++)
        if (plan->fields[i]->place != (space == SPACE_SPHERE ? ON_PLANE : ON_SPHERE))
            plan->fields[kept++] = plan->fields[i];
    plan->count = kept;
}

void field_plan_list(const field_plan *plan, unsigned path_values, text_buffer *list)
{
    const char *last = "";
    for (size_t i = 0; i < plan->count; i++) {
        const char *name = diagnostic_field(plan->fields[i]);
        if (strcmp(name, last) == 0 ||
            (path_values && !(plan->fields[i]->path_values & path_values)))
            continue;
        text_append(list, "%s%s", *last ? "," : "", name);
        last = name;
    }
}

/* `unit` is metres in a unit of Euclidean length, and `spacing` the seeds' widest in that unit. */
static ltve_status find_fsle_distance(quantity typed, space_kind space, double unit, double spacing,
                                      double *distance, ltve_error *error)
{
    if (typed.has_unit == (space == SPACE_UNITLESS))
        return FAIL(error, LTVE_USAGE,
                    typed.has_unit ? "--fsle-distance: this flow has no units; give a plain number"
                                   : "--fsle-distance needs a unit, as in 60km");
    TRY(distance_resolve(typed, space, "--fsle-distance", distance, error));
    *distance = typed.value / unit;
    if (!(*distance > spacing * (1 + 1e-9)))
        return FAIL(error, LTVE_USAGE,
                    "--fsle-distance must be above the distance between seeds, %.4g%s",
                    typed.has_unit ? spacing * unit / 1000 : spacing, typed.has_unit ? " km" : "");
    return LTVE_OK;
}

ltve_status field_plan_format(const field_plan *plan, const track_source *source,
                              row_format *format, ltve_error *error)
{
    const seed_mesh *mesh = &source->mesh;
    space_kind space = source->system.space;
    bool sphere = space == SPACE_SPHERE;
    double scale = sphere ? METRES_PER_DEGREE : 1;
    double time_unit = field_time_unit(source->system.calendar);
    *format = (row_format){.axes = sphere ? 3 : 2,
                           .duration = fabs(source->duration) / time_unit,
                           .spacing = plan->by_spacing ? mesh->dy * scale : 0,
                           .fsle_ratio = plan->fsle_ratio};
    if (plan->by_spacing && fabs(mesh->dx / mesh->dy - 1) > 1e-4)
        return FAIL(error, LTVE_USAGE,
                    "--normalize spacing needs one spacing, but the seeds are %g by %g apart",
                    mesh->dx, mesh->dy);
    if (!plan->fsle_distance.given)
        return LTVE_OK;
    double north = mesh->south + (double)(mesh->rows - 1) * mesh->dy;
    double nearest_equator = fmax(0, fmax(mesh->south, -north));
    double width = sphere ? mesh->dx * cos(nearest_equator * RADIANS_PER_DEGREE) : mesh->dx;
    if (mesh->wraps) /* the gap at the seam may be wider */
        width *= fmax(1, 360 / mesh->dx - (double)(mesh->columns - 1));
    return find_fsle_distance(plan->fsle_distance, space, sphere ? 1 : metres_per_unit(space),
                              fmax(width, mesh->dy) * scale, &format->fsle_distance, error);
}
