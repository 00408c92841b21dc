#include "base/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

#include "base/process.h"
#include "base/staged_file.h"
#include "base/text.h"

/* A holder that is out of sight counts as dead after PATIENCE without a touch, or after GLANCE if
 * its last is STALE. Clocks differ, so age alone decides nothing. */
enum { TICK_MS = 100, PATIENCE_TICKS = 150, GLANCE_TICKS = 25, STALE_SECONDS = 60 };
enum { SETTLING_TICKS = 5, LONGEST_NAME = 200, TOUCHER_STACK = 256 << 10 };

typedef struct held_lock {
    char *output, *path;
    size_t existing; /* the length of the folder in `path` that was there before */
    int descriptor;
    process_name own, other;
    bool touching;
    pthread_t toucher;
    sem_t released;
} held_lock;

typedef enum { TAKEN, BUSY, TRY_AGAIN, FAILED /* see errno */ } attempt;

static void pause_for(long ticks)
{
    nanosleep(&(struct timespec){.tv_nsec = ticks * TICK_MS * 1000000}, NULL);
}

/* Opening it anew makes NFS ask the server. */
static bool read_holder(const char *path, process_name *holder, struct stat *found)
{
    *holder = (process_name){0};
    int descriptor = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool known = fstat(descriptor, found) == 0 &&
                 read(descriptor, holder->text, sizeof holder->text - 1) >= 0;
    close(descriptor);
    return known;
}

static bool is_ours(const held_lock *lock)
{
    process_name holder;
    struct stat found;
    return read_holder(lock->path, &holder, &found) && strcmp(holder.text, lock->own.text) == 0;
}

/* Removes the lock that is open as `descriptor`, if its holder has died. */
static attempt clear_if_abandoned(held_lock *lock, int descriptor, bool *contested)
{
    struct stat opened, now;
    process_name holder;
    if (fstat(descriptor, &opened) != 0)
        return FAILED;
    bool exclusive = flock(descriptor, LOCK_EX | LOCK_NB) == 0;
    bool flocked = !exclusive && errno == EWOULDBLOCK;
    if (!read_holder(lock->path, &lock->other, &now))
        return errno == ENOENT ? TRY_AGAIN : FAILED;
    process_state state = process_look_up(&lock->other);
    if (flocked || state == PROCESS_RUNS)
        return BUSY;
    bool glance = !lock->other.text[0] || time(NULL) - opened.st_mtime > STALE_SECONDS;
    int ticks = state == PROCESS_ENDED ? 0 : glance ? GLANCE_TICKS : PATIENCE_TICKS;
    for (;; pause_for(1)) {
        if (!read_holder(lock->path, &holder, &now) || now.st_ino != opened.st_ino ||
            strcmp(holder.text, lock->other.text) != 0)
            return TRY_AGAIN;
        if (now.st_mtime != opened.st_mtime)
            return BUSY;
        if (ticks-- == 0)
            break;
    }
    *contested = !exclusive || state != PROCESS_ENDED;
    return unlink(lock->path) == 0 || errno == ENOENT ? TRY_AGAIN : FAILED;
}

/* `contested`: another may have cleared the same dead lock, and be about to remove ours for it. */
static attempt try_to_take(held_lock *lock, bool *contested)
{
    int descriptor = open(lock->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    bool made = descriptor >= 0;
    if (!made && errno == EEXIST)
        descriptor = open(lock->path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    else if (!made)
        return FAILED;
    if (descriptor < 0)
        return errno == ENOENT ? TRY_AGAIN : FAILED;
    attempt result = made ? TAKEN : clear_if_abandoned(lock, descriptor, contested);
    size_t length = strlen(lock->own.text);
    if (made && write(descriptor, lock->own.text, length) != (ssize_t)length)
        result = FAILED;
    int cause = errno;
    if (result == TAKEN) {
        (void)flock(descriptor, LOCK_EX | LOCK_NB);
        pause_for(*contested ? SETTLING_TICKS : 0);
        if (is_ours(lock)) {
            lock->descriptor = descriptor;
            return TAKEN;
        }
        result = TRY_AGAIN;
    } else if (made) {
        unlink(lock->path);
    }
    close(descriptor);
    errno = cause;
    return result;
}

static void *keep_touching(void *context)
{
    held_lock *lock = context;
    struct timespec next;
    do {
        (void)futimens(lock->descriptor, NULL); /* which also sends the holder's name over NFS */
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec++;
    } while (sem_timedwait(&lock->released, &next) != 0);
    return NULL;
}

/* Signals are left to the caller's own threads. */
static void start_touching(held_lock *lock)
{
    sigset_t all, before;
    pthread_attr_t small;
    sigfillset(&all);
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, TOUCHER_STACK);
    sem_init(&lock->released, 0, 0);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    lock->touching = pthread_create(&lock->toucher, &small, keep_touching, lock) == 0 ||
                     pthread_create(&lock->toucher, NULL, keep_touching, lock) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&small);
}

static ltve_status name_lock(held_lock *lock, ltve_error *error)
{
    char *target = NULL;
    TRY(follow_links(lock->output, &target, error));
    const char *name = text_base_name(target);
    int folder = (int)(name - target);
    const char *anchor = target[0] == '/' ? "" : "./";
    lock->path = strlen(name) <= LONGEST_NAME
                     ? text_format("%s%.*s.%s.lock", anchor, folder, target, name)
                     : text_format("%s%.*s.%08lx.lock", anchor, folder, target,
                                   crc32_z(0, (const Bytef *)name, strlen(name)));
    free(target);
    if (!lock->path)
        return FAIL_MEMORY(error);
    for (char *slash = lock->path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (access(lock->path, F_OK) == 0)
            lock->existing = (size_t)(slash - lock->path);
        *slash = '/';
    }
    return LTVE_OK;
}

static ltve_status make_lock_folder(const held_lock *lock, ltve_error *error)
{
    char *folder = text_format("%.*s.", (int)(text_base_name(lock->path) - lock->path), lock->path);
    ltve_status status = folder ? make_folders(folder, error) : FAIL_MEMORY(error);
    free(folder);
    return status;
}

static ltve_status take(held_lock *lock, bool wait, const observer *watcher, ltve_error *error)
{
    TRY(name_lock(lock, error));
    for (bool contested = false, told = false;;) {
        TRY(make_lock_folder(lock, error));
        attempt result = try_to_take(lock, &contested);
        if (result == TAKEN)
            return LTVE_OK;
        if (result == FAILED)
            return FAIL(error, LTVE_IO, "cannot write %s: %s", lock->output, strerror(errno));
        if (result == TRY_AGAIN)
            continue;
        char *host = NULL;
        long number = strtol(lock->other.text, &host, 10);
        host += strspn(host, " ");
        host[strcspn(host, " \n")] = '\0';
        if (!wait)
            return FAIL(error, LTVE_IO,
                        "another run is writing %s (process %ld on %s); wait for it, stop it, or "
                        "choose another -o",
                        lock->output, number, host);
        if (!told)
            observer_note(watcher, "Another run is at work here (process %ld on %s)", number, host);
        told = true;
        TRY(observer_progress(watcher, "Waiting for it to finish", 0, error));
        pause_for(1);
    }
}

ltve_status lock_acquire(output_lock *lock, const char *path, bool wait, const observer *watcher,
                         ltve_error *error)
{
    held_lock *held = lock->held = calloc(1, sizeof *held);
    if (!held)
        return FAIL_MEMORY(error);
    *held = (held_lock){.output = strdup(path), .descriptor = -1, .own = process_own_name()};
    ltve_status status = held->output ? take(held, wait, watcher, error) : FAIL_MEMORY(error);
    if (status != LTVE_OK) {
        lock_release(lock);
        return status;
    }
    temporaries_add(held->path);
    start_touching(held);
    return LTVE_OK;
}

ltve_status lock_confirm(const output_lock *lock, ltve_error *error)
{
    if (!lock || !lock->held || is_ours(lock->held))
        return LTVE_OK;
    return FAIL(error, LTVE_IO,
                "the lock on %s was removed, or taken over by another run while this one lay idle",
                lock->held->output);
}

void lock_release(output_lock *lock)
{
    held_lock *held = lock->held;
    if (!held)
        return;
    if (held->touching) {
        sem_post(&held->released);
        pthread_join(held->toucher, NULL);
    }
    if (held->descriptor >= 0) {
        sem_destroy(&held->released);
        temporaries_forget(held->path);
        close(held->descriptor); /* first, or NFS would keep it under another name */
        if (is_ours(held))
            unlink(held->path);
    }
    for (char *slash = NULL; held->path && (slash = strrchr(held->path, '/')) &&
                             (size_t)(slash - held->path) > held->existing;) {
        *slash = '\0';
        rmdir(held->path);
    }
    free(held->path);
    free(held->output);
    free(held);
    lock->held = NULL;
}
