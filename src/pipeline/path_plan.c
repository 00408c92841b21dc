#include "pipeline/path_plan.h"

#include <math.h>

#define AVISO_DISTANCE 0.6      /* degrees */
#define AVISO_STEP (6 * 3600.0) /* s */

/* Both are in the unit of the coordinates. */
#define SEPARATION_ATTRIBUTE "fsle_separation"
#define DISTANCE_ATTRIBUTE "fsle_aviso_distance"

static ltve_status plan_triplets(const settings *options, coordinates system,
                                 triplet_plan *triplets, ltve_error *error)
{
    bool sphere = system.space == SPACE_SPHERE;
    quantity distance = options->fsle_distance;
    if (!sphere && !(options->fsle_separation.given && distance.given))
        return FAIL(error, LTVE_USAGE,
                    "on a plane, fsle_aviso needs --fsle-separation and --fsle-distance");
    if (sphere && distance.given && !distance.has_unit)
        return FAIL(error, LTVE_USAGE, "--fsle-distance needs a unit, as in 0.6deg or 60km");
    TRY(distance_resolve(options->fsle_separation, system.space, "--fsle-separation",
                         &triplets->separation, error));
    triplets->distance = AVISO_DISTANCE;
    if (distance.given)
        TRY(distance_resolve(distance, system.space, "--fsle-distance", &triplets->distance,
                             error));
    if (!(triplets->separation > 0 && triplets->distance > triplets->separation))
        return FAIL(error, LTVE_USAGE,
                    "--fsle-separation must be above zero, and below --fsle-distance");
    if (sphere && triplets->distance > 90)
        return FAIL(error, LTVE_USAGE, "--fsle-distance must be at most 90deg");
    triplets->longest_step =
        options->step.given || system.calendar == CALENDAR_NONE ? INFINITY : AVISO_STEP;
    return LTVE_OK;
}

ltve_status plan_paths(study *work, ltve_error *error)
{
    field_plan fields;
    TRY(field_plan_from(work->options, &fields, error));
    work->plan.path_values = fields.path_values;
    work->plan.triplets_only = fields.triplets_only;
    work->plan.region = work->region;
    return fields.path_values & TRIPLET_VALUES
               ? plan_triplets(work->options, work->system, &work->plan.triplets, error)
               : LTVE_OK;
}

void describe_paths(const integration *plan, metadata *attributes)
{
    if (!(plan->path_values & TRIPLET_VALUES))
        return;
    metadata_set_number(attributes, SEPARATION_ATTRIBUTE, plan->triplets.separation);
    metadata_set_number(attributes, DISTANCE_ATTRIBUTE, plan->triplets.distance);
}

static ltve_status require_as_stored(quantity typed, const char *option, double stored,
                                     space_kind space, const char *path, ltve_error *error)
{
    double length = stored;
    if (typed.given)
        TRY(distance_resolve(typed, space, option, &length, error));
    if (fabs(length / stored - 1) < 1e-9)
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s holds fsle_aviso for a %s of %g%s; give the new one to `ltve integrate`", path,
                option, stored, space == SPACE_SPHERE ? "deg" : "");
}

ltve_status require_paths(const field_plan *plan, const settings *options,
                          const track_source *source, const metadata *stored, const char *path,
                          ltve_error *error)
{
    if (plan->path_values & ~source->path_values) {
        text_buffer lacking = {0}, needed = {0};
        field_plan_list(plan, plan->path_values & ~source->path_values, &lacking);
        field_plan_list(plan, plan->path_values, &needed);
        error_set(
            error, LTVE_BAD_INPUT,
            "%s lacks %s, which must be measured while particles move; store the trajectories "
            "with `ltve integrate --fields %s`, or use `ltve run`",
            path, text_of(&lacking), text_of(&needed));
        text_release(&lacking);
        text_release(&needed);
        return LTVE_BAD_INPUT;
    }
    if (!(plan->path_values & TRIPLET_VALUES))
        return LTVE_OK;
    TRY(require_as_stored(options->fsle_separation, "--fsle-separation",
                          metadata_number(stored, SEPARATION_ATTRIBUTE, 0), source->system.space,
                          path, error));
    return require_as_stored(options->fsle_distance, "--fsle-distance",
                             metadata_number(stored, DISTANCE_ATTRIBUTE, 0), source->system.space,
                             path, error);
}
