#include "pipeline/series/stock.h"

#include <stdlib.h>
#include <unistd.h>

#include "pipeline/series/outputs.h"
#include "pipeline/series/part_folder.h"
#include "pipeline/series/part_frames.h"
#include "pipeline/series/spot_check.h"

/* The output, or a folder of parts. It is kept whole, or not at all. */
typedef struct {
    part_list list;
    ltve_error reason;   /* for the list's conflict, if this rank found one */
    bool fails, applies; /* on all ranks; neither, if it is empty */
} candidate;

/* Here and below, a NULL `folder` stands for the output. */
static ltve_status add_all(const series_plan *series, const char *folder, part_list *list,
                           ltve_error *error)
{
    text_list paths = {0};
    ltve_status status =
        folder ? part_folder_list(folder, &paths, error) : outputs_list(series, &paths, error);
    if (status == LTVE_OK)
        status = parts_add(series, &paths, !folder, list, error);
    text_list_release(&paths);
    return status;
}

static ltve_status examine(const series_plan *series, const char *folder, candidate *found,
                           ltve_error *error)
{
    part_list *list = &found->list;
    ltve_status status = add_all(series, folder, list, &found->reason);
    if (status == LTVE_OK)
        status = parts_verify_values(series, list, &found->reason);
    if (status == LTVE_OK)
        status = parts_verify_frames(series, list, &found->reason);
    if (status != LTVE_OK && !list->conflict) {
        *error = found->reason;
        return status;
    }
    found->fails = series->team->sum(status != LTVE_OK) > 0;
    found->applies = !found->fails && list->files.count;
    return LTVE_OK;
}

static ltve_status refuse_or_restart(const series_plan *series, const candidate *found, bool *told,
                                     ltve_error *error)
{
    series_conflict cause = found->list.conflict;
    unsigned allowed = series->context->afresh_after;
    if (!cause || !series->work->options->resume)
        return LTVE_OK;
    if (cause & allowed) {
        if (!*told)
            observer_note(series->context->how.watcher, "Starting the series afresh: %s",
                          found->reason.message);
        *told = true;
        return LTVE_OK;
    }
    const char *remedy = cause == CONFLICT_INPUTS_GONE ? "restore the inputs, or "
                         : cause & (CONFLICT_NOT_A_SERIES | CONFLICT_FEWER_WINDOWS)
                             ? ""
                             : "restore it, or ";
    if (allowed)
        return FAIL(error, LTVE_BAD_INPUT,
                    "cannot resume: %s; %smove %s and any %s away to start afresh",
                    found->reason.message, remedy, series->output, series->folder);
    return FAIL(error, LTVE_BAD_INPUT, "cannot resume: %s; %sleave out --resume to start afresh",
                found->reason.message, remedy);
}

typedef struct {
    candidate output, parts;
    text_list returning; /* folders that were set aside, and apply again */
    bool settled, of_release_1;
} stock;

/* A series has one numerics: those of the first candidate that applies. */
static void require_same_numerics(stock *found, candidate *next)
{
    if (next->applies && !found->settled) {
        found->settled = true;
        found->of_release_1 = next->list.of_release_1;
    } else if (next->applies && next->list.of_release_1 != found->of_release_1) {
        next->applies = false;
        next->fails = true;
    }
}

static ltve_status examine_set_aside(const series_plan *series, stock *found, ltve_error *error)
{
    text_list folders = {0};
    ltve_status status = part_folder_list_aside(series, &folders, error);
    for (size_t i = 0; status == LTVE_OK && i < folders.count; i++) {
        candidate aside = {0};
        status = examine(series, folders.items[i], &aside, error);
        require_same_numerics(found, &aside);
        if (aside.applies && !text_list_add(&found->returning, folders.items[i]))
            status = FAIL_MEMORY(error);
        parts_release(&aside.list);
    }
    text_list_release(&folders);
    return status;
}

/* Without --resume, what applies is still kept after a run that was stopped, since it is what would
 * be computed. */
static ltve_status decide(const series_plan *series, stock *found, ltve_error *error)
{
    if (series->work->options->resume || access(series->folder, F_OK) == 0)
        TRY(examine(series, NULL, &found->output, error));
    TRY(examine(series, series->folder, &found->parts, error));
    if (!series->work->options->resume)
        require_same_numerics(found, &found->parts);
    require_same_numerics(found, &found->output);
    require_same_numerics(found, &found->parts);
    TRY(examine_set_aside(series, found, error));

    /* An output that a stopped run was replacing is no obstacle, unless make would shrink it. */
    bool shrinks =
        series->context->afresh_after && found->output.list.conflict == CONFLICT_INPUTS_GONE;
    bool returns = found->output.applies || found->returning.count, told = false;
    if (shrinks || !part_folder_is_marked(series))
        TRY(refuse_or_restart(series, &found->output, &told, error));
    if (!returns || found->parts.list.conflict == CONFLICT_EDITED)
        TRY(refuse_or_restart(series, &found->parts, &told, error));
    return LTVE_OK;
}

static ltve_status arrange(const series_plan *series, const stock *found, ltve_error *error)
{
    TRY(lock_confirm(&series->context->lock, error));
    TRY(part_folder_prepare(series, error));
    if (found->parts.fails)
        TRY(part_folder_set_aside(series, error));
    for (size_t i = 0; i < found->returning.count; i++)
        TRY(part_folder_take_back(series, found->returning.items[i], error));
    return LTVE_OK;
}

static ltve_status gather(series_plan *series, stock *found, part_list *kept, ltve_error *error)
{
    TRY(decide(series, found, error));
    series->keeps_output = found->output.applies;
    series->work->release_1_numerics = found->of_release_1;
    if (series->keeps_output && found->of_release_1 && series->team->rank == 0)
        TRY(spot_check(series, &found->output.list, error));
    TRY(outputs_prepare(series, error));
    series->team->sum(0); /* a rank that refuses ends the job before anything is moved */
    if (series->team->rank == 0)
        TRY(arrange(series, found, error));
    series->team->sum(0);
    if (found->parts.fails || found->returning.count) {
        TRY(add_all(series, series->folder, kept, error));
    } else {
        *kept = found->parts.list;
        found->parts.list = (part_list){0};
    }
    if (series->keeps_output)
        TRY(add_all(series, NULL, kept, error));
    series->team->sum(0); /* nothing may be written while another rank is still listing */
    return LTVE_OK;
}

ltve_status take_stock(series_plan *series, part_list *kept, ltve_error *error)
{
    stock found = {0};
    ltve_status status = gather(series, &found, kept, error);
    parts_release(&found.output.list);
    parts_release(&found.parts.list);
    text_list_release(&found.returning);
    return status;
}
