#include "flow/coast/coastal.h"

#include "flow/coast/gaps.h"
#include "flow/coast/places.h"
#include "flow/coast/slip.h"

static ltve_status watch_gaps(const flow *self, void **scratch, const step_batch *step,
                              ltve_error *error)
{
    (void)scratch;
    window_blocks *window = ((const gridded_flow *)self)->window;
    unsigned nearby = 0;
    if (window->has_gaps)
        TRY(marks_near(window, step_span(window->alone.level, step, 0, step->count), &nearby,
                       error));
    if (nearby & NODE_GAP)
        flag_gaps(window, step);
    return LTVE_OK;
}

static ltve_status slip_and_watch_gaps(const flow *self, void **scratch, const step_batch *step,
                                       ltve_error *error)
{
    const window_blocks *window = ((const gridded_flow *)self)->window;
    slip_along((coastline){window->cache->domain, window->marks}, window->alone.level, step);
    return watch_gaps(self, scratch, step, error);
}

ltve_status coastal_currents(coastal *coast, currents *data, const grid_domain *domain,
                             frame_range frames, const execution *how, currents **used,
                             ltve_error *error)
{
    *used = data;
    if (!mending_needed(data, coast->rules))
        return LTVE_OK;
    if (!coast->mended)
        TRY(mended_currents_open(data, domain, coast->rules, &coast->mended, error));
    bool changed = false;
    TRY(mended_currents_move(coast->mended, frames, how, &changed, error));
    if (changed)
        frame_cache_release(&coast->cache);
    *used = &coast->mended->base;
    return LTVE_OK;
}

static ltve_status choose_cache(coastal *coast, frame_cache *plain, time_window window,
                                const execution *how, frame_cache **chosen, ltve_error *error)
{
    const grid_domain *domain = plain->domain;
    frame_range frames;
    currents *used = NULL;
    /* A part would be no quicker to mend, and slip needs to know all of the land. */
    if (coast->rules.fill_gaps || coast->rules.slip)
        plain->home = (node_range){0, domain->x.count, 0, domain->y.count};
    TRY(window_frames(plain->data, window, &frames, error));
    TRY(coastal_currents(coast, plain->data, domain, frames, how, &used, error));
    *chosen = used == plain->data ? plain : &coast->cache;
    if (*chosen == plain)
        return LTVE_OK;
    if (!coast->cache.data) {
        TRY(frame_cache_init(&coast->cache, used, domain, false, error));
        coast->cache.home = plain->home;
        coast->cache.single_precision = plain->single_precision;
    }
    return plain->checksums ? frame_cache_checksum(plain, frames, how, error) : LTVE_OK;
}

static ltve_status attach_rules(gridded_flow *field, bool slip, ltve_error *error)
{
    window_blocks *window = field->window;
    bool all_known = true;
    for (size_t block = 0; block < block_count(field->plane); block++)
        if (window->cache->wanted[block])
            TRY(window_block_survey(window, block, error));
        else
            all_known = false;
    if (slip)
        field->base.settle_step = slip_and_watch_gaps;
    else if (window->has_gaps || !all_known)
        field->base.settle_step = watch_gaps;
    return LTVE_OK;
}

ltve_status coastal_flow_open(coastal *coast, frame_cache *plain, time_window window,
                              const execution *how, gridded_flow **opened, ltve_error *error)
{
    frame_cache *cache = NULL;
    gridded_flow *field = NULL;
    TRY(choose_cache(coast, plain, window, how, &cache, error));
    TRY(gridded_flow_open(cache, window, how, &field, error));
    ltve_status status = attach_rules(field, coast->rules.slip && !coast->is_added, error);
    if (status == LTVE_OK)
        *opened = field;
    else
        field->base.close(&field->base);
    return status;
}

void coastal_release(coastal *coast)
{
    frame_cache_release(&coast->cache);
    if (coast->mended)
        coast->mended->base.close(&coast->mended->base);
    coast->mended = NULL;
}
