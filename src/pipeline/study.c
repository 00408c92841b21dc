#include "pipeline/study.h"

#include <math.h>

#include "flow/spline/gridded.h"
#include "tracks/mesh.h"

#define DEFAULT_SAMPLES 100

static const box NO_EDGES = {-INFINITY, INFINITY, -INFINITY, INFINITY};

static ltve_status resolve_typed_window(const window_options *typed, calendar_kind calendar,
                                        time_window *window, ltve_error *error)
{
    window->allow_gaps = typed->allow_gaps;
    window->steady = typed->steady;
    if (typed->duration.given)
        TRY(duration_resolve(typed->duration, calendar, "--duration", &window->duration, error));
    if (typed->start.given)
        TRY(moment_resolve(typed->start, calendar, "--start", &window->start, error));
    return LTVE_OK;
}

ltve_status window_in_data(const currents *data, const stage_options *options, time_window *window,
                           ltve_error *error)
{
    const window_options *typed = &options->window;
    *window = (time_window){.start = currents_begin(data)};
    TRY(resolve_typed_window(typed, data->system.calendar, window, error));
    /* A series steps forward, so its backward windows begin as early as they can. */
    if (!typed->start.given && window->duration < 0)
        window->start = !options->series.every.given ? currents_end(data)
                        : typed->steady              ? window->start
                                                     : window->start - window->duration;
    return LTVE_OK;
}

static ltve_status settle_gridded(study *work, const stage_options *options, bool checkpointed,
                                  double *spacing, ltve_error *error)
{
    currents *data = work->velocity.data;
    const optional_box *region = &options->seeds.region;
    if (!options->window.duration.given)
        return FAIL(error, LTVE_USAGE, "--duration is required, as in --duration 30d");
    TRY(window_in_data(data, options, &work->window, error));
    TRY(domain_select(data, options->window.domain, &work->nodes, error));
    work->region = work->nodes.extent;
    if (region->given) {
        TRY(box_resolve(region->value, work->system.space, "--region", &work->region, error));
        TRY(domain_place_region(&work->nodes, work->system.space, work->region, error));
    }
    work->domain = work->nodes.extent;
    *spacing = fmin(axis_spacing(work->nodes.x), axis_spacing(work->nodes.y));
    frame_range frames;
    TRY(window_frames(data, work->window, &frames, error));
    return frame_cache_init(&work->cache, data, &work->nodes, checkpointed, error);
}

static ltve_status settle_formula_boxes(study *work, const stage_options *options,
                                        ltve_error *error)
{
    const optional_box *region = &options->seeds.region, *domain = &options->window.domain;
    space_kind space = work->system.space;
    work->region = work->velocity.formula->region;
    work->domain = NO_EDGES;
    if (domain->given) {
        TRY(box_resolve(domain->value, space, "--domain", &work->domain, error));
        work->region = work->domain;
    }
    if (region->given)
        TRY(box_resolve(region->value, space, "--region", &work->region, error));
    if (!domain->given && work->velocity.formula->stops_at_region)
        work->domain = work->region;
    if (space == SPACE_SPHERE) {
        work->domain.south = fmax(work->domain.south, -LATITUDE_LIMIT);
        work->domain.north = fmin(work->domain.north, LATITUDE_LIMIT);
    }
    if (work->region.west < work->domain.west || work->region.east > work->domain.east ||
        work->region.south < work->domain.south || work->region.north > work->domain.north)
        return FAIL(error, LTVE_USAGE, "--region %s reaches outside the domain, %s (W,E,S,N)",
                    label_box(work->region).text, label_box(work->domain).text);
    return LTVE_OK;
}

static ltve_status settle_formula(study *work, const stage_options *options, double *spacing,
                                  ltve_error *error)
{
    const flow_formula *formula = work->velocity.formula;
    const seed_options *seeds = &options->seeds;
    if (options->window.steady || options->window.allow_gaps)
        return FAIL(error, LTVE_USAGE, "--steady and --allow-gaps are for files, not for --flow");
    if (!formula->spacing &&
        !((seeds->region.given || options->window.domain.given) && seeds->spacing.given &&
          seeds->step.given && options->window.duration.given))
        return FAIL(error, LTVE_USAGE,
                    "a velocity function needs a region, spacing, duration and step");
    work->window.duration = formula->duration;
    work->plan.longest_step = formula->step;
    *spacing = formula->spacing;
    TRY(resolve_typed_window(&options->window, work->system.calendar, &work->window, error));
    return settle_formula_boxes(work, options, error);
}

ltve_status study_open(study *work, velocity_input velocity, const stage_options *options,
                       bool checkpointed, ltve_error *error)
{
    static const char *const boundaries[] = {"stop", "extend"};
    const seed_options *seeds = &options->seeds;
    *work = (study){.velocity = velocity,
                    .system = velocity.data ? velocity.data->system : velocity.formula->system,
                    .plan.samples = seeds->samples ? seeds->samples : DEFAULT_SAMPLES};
    size_t boundary = 0;
    if (seeds->boundary)
        TRY(choose_name("--boundary value", seeds->boundary, boundaries, COUNT_OF(boundaries),
                        &boundary, error));
    work->plan.extend = boundary == 1;
    TRY(require_sample_count((double)work->plan.samples, error));

    double spacing = 0;
    TRY(velocity.data ? settle_gridded(work, options, checkpointed, &spacing, error)
                      : settle_formula(work, options, &spacing, error));
    work->plan.start = work->window.start;
    work->plan.duration = work->window.duration;
    if (seeds->step.given) {
        TRY(duration_resolve(seeds->step, work->system.calendar, "--step", &work->plan.longest_step,
                             error));
        if (work->plan.longest_step < 0)
            return FAIL(error, LTVE_USAGE, "--step must be above zero, even going backward");
    }
    bool periodic = velocity.data ? work->nodes.periodic
                                  : work->system.space == SPACE_SPHERE && isinf(work->domain.east);
    return mesh_over(work->region, seeds->spacing.given ? seeds->spacing.value : spacing, periodic,
                     &work->plan.mesh, error);
}

void study_release(study *work)
{
    frame_cache_release(&work->cache);
    domain_release(&work->nodes);
}

ltve_status study_tracks(study *work, double start, bool more_to_come, const execution *how,
                         track_source **tracks, window_record *record, ltve_error *error)
{
    integration plan = work->plan;
    time_window window = work->window;
    plan.start = window.start = start;
    *record = (window_record){0};
    flow *field = NULL;
    if (work->velocity.data) {
        gridded_flow *gridded = NULL;
        TRY(gridded_flow_open(&work->cache, window, more_to_come, how, &gridded, error));
        field = &gridded->base;
        record->frames = gridded->frames;
        if (!plan.longest_step)
            plan.longest_step = gridded_flow_default_step(gridded);
    } else {
        TRY(formula_flow_open(work->velocity.formula, work->domain, how->level, &field, error));
    }
    return integrator_open(field, &plan, how, tracks, &record->step, error);
}
