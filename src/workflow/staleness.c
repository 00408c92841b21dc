#include "workflow/staleness.h"

#include "netcdf/access.h"
#include "workflow/downloads.h"
#include "workflow/stamp.h"

static ltve_status list_inputs(const step *reader, text_list *files, ltve_error *error)
{
    const step *after = reader->after;
    if (after && after->kind == STEP_DOWNLOAD)
        return downloads_survey(&after->call.options, false, files, NULL, error);
    bool listed = true;
    for (size_t i = 0; listed && i < LINE_STAGES; i++)
        listed =
            !reader->overlays[i] || text_list_add(files, reader->overlays[i]->call.options.output);
    for (size_t i = 0; listed && i < reader->call.inputs.count; i++)
        listed = text_list_add(files, reader->call.inputs.items[i]);
    return listed ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status judge_product(step *judged, ltve_error *error)
{
    const invocation *call = &judged->call;
    const step *earlier = judged->after;
    for (size_t i = 0; i < LINE_STAGES; i++)
        earlier = judged->overlays[i] ? judged->overlays[i] : earlier;
    text_list files = {0};
    ltve_status status = list_inputs(judged, &files, error);
    if (status == LTVE_OK)
        status = stamp_of(call->chosen ? call->chosen->name : "plot", &call->options, &files,
                          earlier ? earlier->stamp.text : "", &judged->stamp, error);
    text_list_release(&files);
    judged->stale = status != LTVE_OK || !product_has_stamp(call->options.output, judged->stamp);
    return status;
}

static ltve_status judge_downloads(step *judged, bool just_fetched, ltve_error *error)
{
    text_list files = {0};
    bool complete = false;
    ltve_status status =
        downloads_survey(&judged->call.options, just_fetched, &files, &complete, error);
    text_list_release(&files);
    /* A fetch that brings nothing new changes nothing for the later steps. */
    judged->stale = !complete && !just_fetched;
    return status;
}

ltve_status step_conclude(step *done, ltve_error *error)
{
    return done->kind == STEP_DOWNLOAD ? judge_downloads(done, true, error) : LTVE_OK;
}

static bool opens_as_netcdf(const char *path)
{
    int ncid = 0;
    ltve_error ignored;
    bool opened = netcdf_open(path, &ncid, &ignored) == LTVE_OK;
    if (opened)
        netcdf_close(ncid);
    return opened;
}

ltve_status step_judge(step *judged, ltve_error *error)
{
    if (judged->kind == STEP_DOWNLOAD)
        return judge_downloads(judged, false, error);
    if (judged->kind == STEP_GENERATE || judged->kind == STEP_VIEW) {
        judged->stale = judged->kind == STEP_VIEW || !opens_as_netcdf(judged->call.options.output);
        return LTVE_OK;
    }
    TRY(judge_product(judged, error));
    judged->stale |= judged->after && judged->after->stale;
    for (size_t i = 0; i < LINE_STAGES; i++)
        judged->stale |= judged->overlays[i] && judged->overlays[i]->stale;
    return LTVE_OK;
}
