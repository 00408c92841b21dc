/* ltve fetch */
#include <stdio.h>

#include "cli/command.h"
#include "fetch/fetch.h"

typedef struct {
    fetch_options options;
    text_list urls;
} fetch_settings;

#define AT(member) offsetof(fetch_settings, options.member)

static const option product_options[] = {
    {"--source", "NAME", OPTION_TEXT, AT(source), "One of the sources below"},
    {"--start", "DATE", OPTION_MOMENT, AT(start), "When the window starts, in UTC"},
    {"--duration", "D", OPTION_DURATION, AT(duration),
     "Its length, such as 50d; negative runs backward"},
    {"--domain", "W,E,S,N", OPTION_BOX, AT(domain),
     "Cut this box out on the server (default: the globe)"},
    {"--every", "D", OPTION_DURATION, AT(every), "Cover a series of windows, this far apart"},
    {"--count", "N", OPTION_COUNT, AT(count), "The number of windows in the series"},
    {"--until", "DATE", OPTION_MOMENT, AT(until), "Or the latest start of a window"},
    {"--allow-gaps", NULL, OPTION_SWITCH, AT(allow_gaps), "Carry on if days are missing"},
    {0},
};

static const option url_options[] = {
    {"--url", "URL", OPTION_TEXT_LIST, offsetof(fetch_settings, urls),
     "A NetCDF file; may be repeated"},
    {"--url-list", "FILE", OPTION_TEXT, AT(url_list), "A text file with one URL on each line"},
    {0},
};

static const option transfer_options[] = {
    {"--dry-run", NULL, OPTION_SWITCH, AT(dry_run), "List files and bytes, and download nothing"},
    {"--jobs", "N", OPTION_COUNT, AT(jobs),
     "Transfers at once, up to 8 (default: 4; 2 for oscar-v1)"},
    {"--attempts", "N", OPTION_COUNT, AT(attempts), "Tries for each request (default: 5)"},
    {"--retry-wait", "D", OPTION_DURATION, AT(retry_wait),
     "The first wait between tries; it doubles (default: 1s)"},
    {"--timeout", "D", OPTION_DURATION, AT(timeout),
     "Give up a try after this silence (default: 180s)"},
    {0},
};

static const option_group groups[] = {
    {"A product", product_options, 0},
    {"Or your own URLs", url_options, 0},
    {"Transfers", transfer_options, 0},
    {0},
};

static void list_file(const planned_file *file)
{
    const char *state = file->present ? "  (already here)" : "";
    if (file->rough_bytes > 0)
        printf("%s  %s%.0f bytes%s\n", file->name, file->bytes ? "" : "about ", file->rough_bytes,
               state);
    else
        printf("%s  size unknown%s\n", file->name, state);
}

static void report(const fetch_plan *plan, bool dry_run, const invocation *call)
{
    size_t wanted = 0;
    double bytes = 0;
    bool all_sized = true;
    for (size_t i = 0; i < plan->count; i++) {
        const planned_file *file = &plan->files[i];
        if (dry_run)
            list_file(file);
        if (file->present)
            continue;
        wanted++;
        bytes += file->rough_bytes;
        all_sized = all_sized && file->rough_bytes > 0;
    }
    if (dry_run)
        printf("%zu of %zu files to download, %s %s\n", wanted, plan->count,
               all_sized ? "about" : "at least", label_bytes(bytes).text);
    else
        observer_note(call->watcher, "%s: %zu downloaded, %zu already there", call->output, wanted,
                      plan->count - wanted);
}

static ltve_status run(void *parsed, const invocation *call, ltve_error *error)
{
    fetch_settings *settings = parsed;
    if (call->inputs.count > 0)
        return FAIL(error, LTVE_USAGE,
                    "fetch takes only options: put --source before a product, or --url before a "
                    "URL");
    if (!call->output && !settings->options.dry_run)
        return FAIL(error, LTVE_USAGE, "name the folder to download into with -o");
    settings->options.urls = settings->urls.items;
    settings->options.url_count = settings->urls.count;
    fetch_plan plan;
    ltve_status status = fetch_run(&settings->options, call->output, call->watcher, &plan, error);
    if (status == LTVE_OK)
        report(&plan, settings->options.dry_run, call);
    plan_release(&plan);
    return status;
}

const command fetch_command = {
    .name = "fetch",
    .summary = "Download currents for a region and dates",
    .arguments = "(--source NAME --start DATE --duration D | --url URL) [options] -o DIR",
    .description =
        "Downloads the frames that a window needs, with the spline's margin around them,\n"
        "into a folder that the other commands take as input. Every file is verified\n"
        "before it gets its name. A second run fetches only what is missing.\n",
    .examples = "  ltve fetch --source oscar-v1 --start 2014-01-01 --duration 50d \\\n"
                "      --domain 150,260,-30,20 -o pacific\n"
                "  ltve fetch --url-list urls.txt -o mirror\n",
    .epilogue = "Sources:\n"
                "  oscar-v1          1/3 degree, 5-day, until September 2014; no account\n"
                "  oscar-v2          1/4 degree, daily, from 1993; final; Earthdata account\n"
                "  oscar-v2-interim  the same from 2020, about a month behind\n"
                "  oscar-v2-nrt      the same from 2021, about two days behind\n"
                "\n"
                "Environment:\n"
                "  EARTHDATA_TOKEN       an Earthdata Login token; or else\n"
                "  EARTHDATA_USERNAME    with EARTHDATA_PASSWORD; or else\n"
                "  NETRC                 a file to read instead of ~/.netrc\n"
                "  LTVE_ERDDAP_URL       another ERDDAP server: the part before /griddap\n"
                "  LTVE_CMR_URL          another CMR server: the part before /search\n"
                "  LTVE_EARTHDATA_HOSTS  host[:port],... that may receive credentials\n"
                "  CURL_CA_BUNDLE        a file of certificate authorities to trust\n",
    .output_help = "The folder, which holds one source and one domain",
    .groups = groups,
    .settings_size = sizeof(fetch_settings),
    .run = run,
};
