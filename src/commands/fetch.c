/* ltve fetch */
#include "fetch/fetch.h"
#include "commands/command.h"

static void list_file(const planned_file *file, text_buffer *out)
{
    const char *state = file->present ? "  (already here)" : "";
    if (file->rough_bytes > 0)
        text_append(out, "%s  %s%.0f bytes%s\n", file->name, file->bytes ? "" : "about ",
                    file->rough_bytes, state);
    else
        text_append(out, "%s  size unknown%s\n", file->name, state);
}

static void report(const fetch_plan *plan, bool dry_run, const stage_context *context,
                   text_buffer *out)
{
    size_t wanted = 0;
    double bytes = 0;
    bool all_sized = true;
    for (size_t i = 0; i < plan->count; i++) {
        const planned_file *file = &plan->files[i];
        if (dry_run)
            list_file(file, out);
        if (file->present)
            continue;
        wanted++;
        bytes += file->rough_bytes;
        all_sized = all_sized && file->rough_bytes > 0;
    }
    if (dry_run)
        text_append(out, "%zu of %zu files to download, %s %s\n%s", wanted, plan->count,
                    all_sized ? "about" : "at least", label_bytes(bytes).text,
                    text_of(&plan->verdict));
    else
        observer_note(context->how.watcher, "%s: %zu downloaded, %zu already there",
                      context->output, wanted, plan->count - wanted);
}

static ltve_status run(invocation *call, const stage_context *context, ltve_error *error)
{
    if (call->inputs.count > 0)
        return FAIL(error, LTVE_USAGE,
                    "fetch takes only options: put --source before a product, or --url before a "
                    "URL");
    if (!context->output && !call->options.dry_run)
        return FAIL(error, LTVE_USAGE, "name the folder to download into with -o");
    fetch_plan plan;
    ltve_status status =
        fetch_run(&call->options, context->output, context->how.watcher, &plan, error);
    if (status == LTVE_OK)
        report(&plan, call->options.dry_run, context, &call->report);
    plan_release(&plan);
    return status;
}

const command fetch_command = {
    .name = "fetch",
    .bit = FOR_FETCH,
    .summary = "Download currents for a region and dates",
    .arguments = "(--source NAME --start DATE --duration D | --url URL) [options] -o DIR",
    .description =
        "Downloads the frames that a window needs, with the spline's margin around them,\n"
        "into a folder that the other commands take as input. Every file is verified\n"
        "before it gets its name. A second run fetches only what is missing. The server\n"
        "cuts --domain out of a product; without it, the whole globe is fetched.\n",
    .examples = "  ltve fetch --source noaa-altimetry --start latest --duration -15d \\\n"
                "      --domain -85,-40,22,52 -o atlantic\n"
                "  ltve fetch --url-list urls.txt -o mirror\n",
    .epilogue = "Sources:\n"
                "  noaa-altimetry    1/4 degree, daily, from 2017 to two days ago; no account\n"
                "  oscar-v1          1/3 degree, 5-day, 2012 to 2014, with many gaps; no account\n"
                "  oscar-v2          1/4 degree, daily, from 1993; final; Earthdata account\n"
                "  oscar-v2-interim  the same from 2020, about a month behind\n"
                "  oscar-v2-nrt      the same from 2021, about two days behind\n"
                "  a URL             any ERDDAP grid, as https://HOST/erddap/griddap/NAME\n"
                "\n"
                "Environment:\n"
                "  EARTHDATA_TOKEN       an Earthdata Login token; or else\n"
                "  EARTHDATA_USERNAME    with EARTHDATA_PASSWORD; or else\n"
                "  NETRC                 a file to read instead of ~/.netrc\n"
                "  LTVE_ERDDAP_URL       another server for named sources, up to /griddap\n"
                "  LTVE_CMR_URL          another CMR server: the part before /search\n"
                "  LTVE_EARTHDATA_HOSTS  host[:port],... that may receive credentials\n"
                "  CURL_CA_BUNDLE        a file of certificate authorities to trust\n",
    .output_help = "The folder, which holds one source and one domain",
    .fills_folder = true,
    .run = run,
};
