/* One writer for each output, among threads, processes and the hosts of a cluster.
 *
 * The lock is a hidden file beside the output, which names its holder. flock alone would not do,
 * since cluster file systems may lack it or apply it to one host. So a holder on this host is
 * looked up, and one on another shows that it lives by touching the file every second. */
#ifndef LTVE_BASE_LOCK_H
#define LTVE_BASE_LOCK_H

#include "base/observer.h"

/* Zero-initialised, it is not held, and safe to release. */
typedef struct {
    struct held_lock *held;
} output_lock;

/* Locks `path`, by whatever name; it need not exist. If another holds it, this waits or else fails
 * at once. It is not re-entrant. Missing folders are made, and removed on release if empty. */
ltve_status lock_acquire(output_lock *lock, const char *path, bool wait, const observer *watcher,
                         ltve_error *error);

/* Fails if the lock was taken over, as it is from a job that lies suspended on another host. Ask
 * before removing anything. NULL, or a lock that was never acquired, passes. */
ltve_status lock_confirm(const output_lock *lock, ltve_error *error);

void lock_release(output_lock *lock);

#endif
