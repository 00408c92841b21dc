#include "read/remembered.h"

#include <stdlib.h>
#include <time.h>

#include "base/array.h"
#include "base/cache.h"
#include "cf/credit.h"

#define ENTRY_FORMAT 1 /* raise it when a header would be read differently */

/* s. A file that changed within a tick of its file system's clock could change again unseen. */
#define FINE_TICK 0.05
#define COARSE_TICK 2.0

/* It is followed by the times of u and then those of v, in their stored order. */
typedef struct {
    digest stamp, form, credit;
    size_t counts[COMPONENT_COUNT]; /* 0 if the file lacks the component */
    packing rules[COMPONENT_COUNT];
} entry;

typedef struct {
    const entry *stored;
    bool is_carried; /* into the new bytes */
} old_entry;

typedef struct {
    digest form;
    const layer *layers[COMPONENT_COUNT];
} exemplar;

struct remembered {
    digest key;
    char *old_bytes, *bytes;
    old_entry *old; /* by stamp */
    size_t old_count, old_capacity, size, capacity;
    bool has_news;
    double survey_time; /* when the present file's survey began */
    exemplar exemplars[MOST_DIGESTS];
    size_t exemplar_count;
    digest_set credits;
};

static size_t size_of(const entry *stored)
{
    return sizeof *stored + (stored->counts[EASTWARD] + stored->counts[NORTHWARD]) * sizeof(double);
}

/* Without the device, whose number differs between the nodes of a cluster. */
static digest stamp_of(const struct stat *file)
{
    const int64_t parts[] = {(int64_t)file->st_ino, file->st_size,        file->st_mtim.tv_sec,
                             file->st_mtim.tv_nsec, file->st_ctim.tv_sec, file->st_ctim.tv_nsec};
    return digest_bytes(DIGEST_START, parts, sizeof parts);
}

static digest key_of(const survey *found)
{
    digest key = digest_number(digest_text(DIGEST_START, LTVE_VERSION), ENTRY_FORMAT);
    key = digest_number(digest_number(key, sizeof(entry)), found->native != NULL);
    char *path = realpath(found->files.items[0].path, NULL);
    if (path)
        key = digest_bytes(key, path, (size_t)(text_base_name(path) - path));
    free(path);
    text_buffer options = {0};
    EACH_SETTING (row)
        if (row->group == GROUP_READING)
            settings_append_option(found->options, row, &options);
    key = digest_text(key, text_of(&options));
    text_release(&options);
    /* The C interface sets these without their text. */
    const settings *set = found->options;
    key = digest_text(digest_text(key, or_blank(set->u)), or_blank(set->v));
    key = digest_text(key, or_blank(set->velocity_units));
    return digest_number(key, set->depth.given ? set->depth.value : INFINITY);
}

static int compare_stamps(const void *first, const void *second)
{
    digest a = ((const old_entry *)first)->stored->stamp,
           b = ((const old_entry *)second)->stored->stamp;
    return (a > b) - (a < b);
}

remembered *remembered_open(const survey *found)
{
    remembered *known = calloc(1, sizeof *known);
    if (!known)
        return NULL;
    size_t size = 0;
    known->key = key_of(found);
    known->old_bytes = cache_load(known->key, &size);
    for (size_t at = 0; size - at >= sizeof(entry);) {
        const entry *stored = (const void *)(known->old_bytes + at);
        if (stored->counts[EASTWARD] > size || stored->counts[NORTHWARD] > size ||
            size_of(stored) > size - at ||
            !ARRAY_RESERVE(known->old, known->old_capacity, known->old_count + 1))
            break;
        known->old[known->old_count++] = (old_entry){stored, false};
        at += size_of(stored);
    }
    if (known->old)
        qsort(known->old, known->old_count, sizeof *known->old, compare_stamps);
    return known;
}

static old_entry *find_old(const remembered *known, digest stamp)
{
    const old_entry wanted = {&(entry){.stamp = stamp}, false};
    return known->old
               ? bsearch(&wanted, known->old, known->old_count, sizeof wanted, compare_stamps)
               : NULL;
}

static const exemplar *find_exemplar(const remembered *known, digest form)
{
    for (size_t i = 0; i < known->exemplar_count; i++)
        if (known->exemplars[i].form == form)
            return &known->exemplars[i];
    return NULL;
}

/* Room for an entry in the new bytes; NULL if there is none. */
static void *append(remembered *known, size_t size)
{
    if (known->size + size > LARGEST_CACHE_ENTRY ||
        !ARRAY_RESERVE(known->bytes, known->capacity, known->size + size))
        return NULL;
    known->size += size;
    return known->bytes + known->size - size;
}

static void carry(remembered *known, old_entry *old)
{
    void *room = old->is_carried ? NULL : append(known, size_of(old->stored));
    if (room)
        memcpy(room, old->stored, size_of(old->stored));
    old->is_carried = true;
}

/* Puts a copy for another file at the head of `list`, without the layers that it owns. */
static layer *push_copy(const layer *original, size_t file, layer **list)
{
    layer *copy = malloc(sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *original;
    copy->file = file;
    copy->checks = copy->surface = NULL;
    copy->next = *list;
    return *list = copy;
}

static ltve_status restore(const entry *stored, const exemplar *like, survey *found, size_t file,
                           ltve_error *error)
{
    const double *times = (const void *)(stored + 1);
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const layer *original = like->layers[direction];
        if (!original || !stored->counts[direction])
            continue;
        layer *copy = push_copy(original, file, &found->velocities);
        if (!copy)
            return FAIL_MEMORY(error);
        copy->rules = stored->rules[direction];
        for (const layer *check = original->checks; check; check = check->next)
            if (!push_copy(check, file, &copy->checks))
                return FAIL_MEMORY(error);
        if (original->surface && !push_copy(original->surface, file, &copy->surface))
            return FAIL_MEMORY(error);
        TRY(frame_list_add(&found->components[direction].frames, copy, times,
                           stored->counts[direction], error));
        times += stored->counts[direction];
    }
    return LTVE_OK;
}

static double seconds_of(struct timespec moment_in_time)
{
    return (double)moment_in_time.tv_sec + 1e-9 * (double)moment_in_time.tv_nsec;
}

ltve_status remembered_recall(remembered *known, survey *found, size_t file, bool *recalled,
                              ltve_error *error)
{
    *recalled = false;
    if (!known)
        return LTVE_OK;
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    known->survey_time = seconds_of(now);
    old_entry *old = find_old(known, stamp_of(&found->files.items[file].listed));
    const exemplar *like = old ? find_exemplar(known, old->stored->form) : NULL;
    if (!like || (found->credit.length <= ENOUGH_CREDIT &&
                  !digest_set_has(&known->credits, old->stored->credit)))
        return LTVE_OK;
    *recalled = true;
    carry(known, old);
    return restore(old->stored, like, found, file, error);
}

static digest add_numbers(digest sum, const double *numbers, size_t count)
{
    return digest_bytes(sum, numbers, count * sizeof *numbers);
}

/* All that push_copy takes from an exemplar, but for the packing. */
static digest add_layer(digest sum, const layer *source)
{
    const double numbers[] = {source->varid,
                              source->rank,
                              source->x_position,
                              source->y_position,
                              source->time_position,
                              source->level_position,
                              (double)source->level_index,
                              source->version_position,
                              (double)source->version_count,
                              source->may_be_wind,
                              (double)source->value_size,
                              source->fits_float,
                              source->marks.bits,
                              source->marks.side};
    sum = add_numbers(digest_text(sum, source->name.text), numbers, COUNT_OF(numbers));
    sum = add_numbers(sum, source->marks.values, source->marks.count);
    sum = digest_bytes(sum, source->lengths, sizeof source->lengths);
    return digest_bytes(sum, source->chunk, sizeof source->chunk);
}

/* For layers whose packing is not remembered. */
static digest add_owned(digest sum, const layer *list)
{
    for (; list; list = list->next) {
        const packing *rules = &list->rules;
        sum = add_numbers(add_layer(sum, list), rules->markers, rules->marker_count);
        sum = add_numbers(sum, (const double[]){rules->scale, rules->offset, rules->wrap}, 3);
    }
    return sum;
}

static digest add_velocity(digest sum, const survey *found, const layer *source)
{
    sum = add_owned(add_owned(add_layer(sum, source), source->checks), source->surface);
    if (found->native)
        return sum;
    const grid_axis *x = &found->x.reference->normal, *y = &found->y.reference->normal;
    sum = digest_number(sum, found->space);
    sum = add_numbers(add_numbers(sum, x->nodes, x->count), y->nodes, y->count);
    sum = digest_bytes(sum, source->stored_columns, x->count * sizeof(size_t));
    return digest_bytes(sum, source->stored_rows, y->count * sizeof(size_t));
}

static void keep(remembered *known, const entry *head, const survey *found)
{
    entry *stored = append(known, size_of(head));
    if (!stored)
        return;
    memcpy(stored, head, sizeof *head);
    double *times = (void *)(stored + 1);
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const frame_list *frames = &found->components[direction].frames;
        for (size_t i = frames->count - head->counts[direction]; i < frames->count; i++)
            times[frames->items[i].record] = frames->items[i].time;
        times += head->counts[direction];
    }
}

void remembered_add(remembered *known, const visit *at)
{
    if (!known)
        return;
    const survey *found = at->found;
    const struct stat *listed = &found->files.items[at->index].listed;
    entry head;
    memset(&head, 0, sizeof head);
    exemplar own = {at->form, {NULL}};
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const frame_list *frames = &found->components[direction].frames;
        for (size_t i = frames->count; i > 0 && frames->items[i - 1].source->file == at->index;
             i--) {
            own.layers[direction] = frames->items[i - 1].source;
            head.counts[direction]++;
        }
        if (own.layers[direction]) {
            own.form =
                add_velocity(digest_number(own.form, direction), found, own.layers[direction]);
            head.rules[direction] = own.layers[direction]->rules;
        }
    }
    if ((!own.layers[EASTWARD] && !own.layers[NORTHWARD]) || !S_ISREG(listed->st_mode))
        return;
    if (!find_exemplar(known, own.form) && known->exemplar_count < COUNT_OF(known->exemplars))
        known->exemplars[known->exemplar_count++] = own;
    digest_set_add(&known->credits, at->credit);
    head.stamp = stamp_of(listed);
    head.form = own.form;
    head.credit = at->credit;
    old_entry *old = find_old(known, head.stamp);
    if (old && old->stored->form == head.form) {
        carry(known, old);
    } else if (fabs(known->survey_time - seconds_of(listed->st_ctim)) >
               (listed->st_ctim.tv_nsec ? FINE_TICK : COARSE_TICK)) {
        keep(known, &head, found);
        known->has_news = true;
        if (old)
            old->is_carried = true;
    }
}

void remembered_close(remembered *known, const observer *watcher)
{
    if (!known)
        return;
    ltve_error error;
    for (size_t i = 0; known->has_news && i < known->old_count; i++)
        carry(known, &known->old[i]); /* another run may want other files of the folder */
    if (known->has_news && known->size &&
        cache_store(known->key, known->bytes, known->size, &error) != LTVE_OK)
        observer_note(watcher,
                      "The files' headers will be read again next time: %s; set LTVE_CACHE "
                      "to another folder",
                      error.message);
    free(known->old_bytes);
    free(known->old);
    free(known->bytes);
    free(known);
}
