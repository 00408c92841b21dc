#include "base/file_stamp.h"

#include <stdbool.h>

static bool same_time(struct timespec a, struct timespec b)
{
    return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

/* `cp -p` keeps the inode and may keep the size and date, but not the time of change. The device is
 * left out, since an automounter renumbers it. */
ltve_status require_unchanged(const char *path, const struct stat *earlier, ltve_error *error)
{
    struct stat now;
    if (stat(path, &now) != 0 ||
        (now.st_ino == earlier->st_ino && now.st_size == earlier->st_size &&
         same_time(now.st_mtim, earlier->st_mtim) && same_time(now.st_ctim, earlier->st_ctim)))
        return LTVE_OK;
    return FAIL(error, LTVE_IO, "%s: the file changed while it was in use", path);
}
