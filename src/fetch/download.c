#include "fetch/download.h"

#include <stdlib.h>

#include "base/resources.h"
#include "fetch/folder.h"
#include "fetch/join.h"
#include "fetch/verify.h"

#define LARGEST_FILE ((int64_t)64e9)
#define HEADER_ALLOWANCE ((int64_t)16e6) /* bytes beyond twice what a subset's values take */

typedef struct {
    const planned_file *file; /* NULL while the slot is free */
    partial_file parts[MOST_PIECES];
    size_t piece;
    http_transfer *transfer;
    bool second_try;
} download_slot;

typedef struct {
    http_client *client;
    const fetch_plan *plan;
    const char *folder;
    const observer *watcher;
    size_t next, finished, wanted;
    download_slot slots[MOST_JOBS];
} download_queue;

static ltve_status request_piece(download_queue *queue, download_slot *slot, ltve_error *error)
{
    const data_source *source = queue->plan->wanted.source;
    http_request request = {.url = slot->file->urls[slot->piece],
                            .log_in = !source || source->needs_login,
                            .file = &slot->parts[slot->piece],
                            .limit = LARGEST_FILE};
    if (source && slot->file->rough_bytes > 0 && slot->file->rough_bytes < LARGEST_FILE)
        request.limit = 2 * (int64_t)slot->file->rough_bytes + HEADER_ALLOWANCE;
    http_release(slot->transfer);
    return http_start(queue->client, &request, &slot->transfer, error);
}

static ltve_status begin_piece(download_queue *queue, download_slot *slot, ltve_error *error)
{
    const planned_file *file = slot->file;
    resume_policy policy = queue->plan->subset.piece_count > 0 ? RESUME_NEVER
                           : file->sum.algorithm[0]            ? RESUME_ALWAYS
                                                               : RESUME_IF_VALIDATED;
    const char *origin = policy == RESUME_ALWAYS ? file->sum.hex : file->urls[slot->piece];
    TRY(partial_open(&slot->parts[slot->piece], queue->folder, file->name, slot->piece, origin,
                     policy, error));
    return request_piece(queue, slot, error);
}

static void vacate(download_slot *slot, bool keep_partial)
{
    http_release(slot->transfer);
    for (size_t i = 0; i < MOST_PIECES; i++)
        partial_close(&slot->parts[i], keep_partial);
    *slot = (download_slot){0};
}

static ltve_status give_final_name(const download_queue *queue, download_slot *slot,
                                   ltve_error *error)
{
    const fetch_plan *plan = queue->plan;
    if (!plan->wanted.source)
        TRY(folder_record_origin(queue->folder, slot->file, error));
    char *path = text_format("%s/%s", queue->folder, slot->file->name);
    if (!path)
        return FAIL_MEMORY(error);
    ltve_status status =
        plan->subset.piece_count > 1
            ? join_at_seam(slot->parts[0].path, slot->parts[1].path, &plan->subset, path, error)
            : partial_commit(&slot->parts[0], path, error);
    free(path);
    return status;
}

/* Damage on the way is worth one fresh download; the same fault twice is the server's. */
static ltve_status reject_piece(download_queue *queue, download_slot *slot, ltve_error *error)
{
    ltve_error fault = *error;
    TRY(partial_restart(&slot->parts[slot->piece], NULL, error));
    if (slot->second_try || fault.status != LTVE_BAD_INPUT)
        return FAIL(error, fault.status, "the download of %s was discarded: %s; %s",
                    slot->file->name, fault.message,
                    queue->plan->wanted.source
                        ? "try again later, and tell the provider if this lasts"
                        : "check that the URL leads to a NetCDF file");
    observer_note(queue->watcher, "Downloading %s again: %s", slot->file->name, fault.message);
    slot->second_try = true;
    return request_piece(queue, slot, error);
}

static ltve_status finish_piece(download_queue *queue, download_slot *slot, ltve_error *error)
{
    const grid_subset *subset = &queue->plan->subset;
    const char *path = slot->parts[slot->piece].path;
    ltve_status status = subset->piece_count > 1
                             ? verify_piece(queue->plan, slot->file, slot->piece, path, error)
                             : verify_file(queue->plan, slot->file, path, error);
    if (status != LTVE_OK)
        return reject_piece(queue, slot, error);
    if (++slot->piece < subset->piece_count)
        return begin_piece(queue, slot, error);
    TRY(give_final_name(queue, slot, error));
    vacate(slot, false);
    queue->finished++;
    return LTVE_OK;
}

static ltve_status tend_slot(download_queue *queue, download_slot *slot, ltve_error *error)
{
    if (slot->file && http_result(slot->transfer))
        TRY(finish_piece(queue, slot, error));
    while (!slot->file && queue->next < queue->plan->count) {
        const planned_file *file = &queue->plan->files[queue->next++];
        if (!file->present) {
            slot->file = file;
            return begin_piece(queue, slot, error);
        }
    }
    return LTVE_OK;
}

static double fraction_done(const download_queue *queue)
{
    double files = (double)queue->finished;
    for (size_t i = 0; i < MOST_JOBS; i++) {
        const partial_file *part = &queue->slots[i].parts[0];
        if (part->version.bytes > part->size)
            files += (double)part->size / (double)part->version.bytes;
    }
    return files / (double)queue->wanted;
}

static ltve_status run_queue(download_queue *queue, size_t jobs, ltve_error *error)
{
    while (queue->finished < queue->wanted) {
        for (size_t i = 0; i < jobs; i++)
            TRY(tend_slot(queue, &queue->slots[i], error));
        TRY(observer_progress(queue->watcher, "Downloading", fraction_done(queue), error));
        if (queue->finished < queue->wanted)
            TRY(http_advance(queue->client, error));
    }
    return LTVE_OK;
}

ltve_status download_missing(http_client *client, const fetch_plan *plan, const char *folder,
                             size_t jobs, const observer *watcher, ltve_error *error)
{
    download_queue queue = {.client = client, .plan = plan, .folder = folder, .watcher = watcher};
    double bytes = 0;
    for (size_t i = 0; i < plan->count; i++) {
        queue.wanted += !plan->files[i].present;
        bytes += plan->files[i].present ? 0 : plan->files[i].rough_bytes;
    }
    TRY(require_disk(bytes, folder, error));
    ltve_status status = run_queue(&queue, jobs, error);
    for (size_t i = 0; i < jobs; i++)
        vacate(&queue.slots[i], status == LTVE_NETWORK);
    return status;
}
