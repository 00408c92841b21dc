#include "base/cache.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/staged_file.h"
#include "base/text.h"

#define PREFIX "ltve-cache-" /* nothing else in the folder is touched */

/* Newly allocated; NULL if there is to be no cache. */
static char *cache_folder(void)
{
    const char *own = getenv("LTVE_CACHE"), *shared = getenv("XDG_CACHE_HOME"),
               *home = getenv("HOME");
    if (own)
        return own[0] ? strdup(own) : NULL;
    if (shared && shared[0] == '/')
        return text_format("%s/ltve", shared);
    return home && home[0] ? text_format("%s/.cache/ltve", home) : NULL;
}

static char *entry_path(const char *folder, digest key, const char *ending)
{
    return folder ? text_format("%s/" PREFIX "%016" PRIx64 "%s", folder, key, ending) : NULL;
}

/* An entry is the digest of its key and its bytes, and then those bytes. */
static void *read_entry(FILE *file, digest key, size_t *size)
{
    struct stat info;
    digest sum = 0;
    if (fstat(fileno(file), &info) != 0 || info.st_size <= (off_t)sizeof sum ||
        info.st_size > LARGEST_CACHE_ENTRY + (off_t)sizeof sum ||
        fread(&sum, sizeof sum, 1, file) != 1)
        return NULL;
    *size = (size_t)info.st_size - sizeof sum;
    void *bytes = malloc(*size);
    if (bytes && fread(bytes, *size, 1, file) == 1 && digest_bytes(key, bytes, *size) == sum) {
        futimens(fileno(file), NULL); /* its last use */
        return bytes;
    }
    free(bytes);
    return NULL;
}

void *cache_load(digest key, size_t *size)
{
    char *folder = cache_folder(), *path = entry_path(folder, key, "");
    FILE *file = path ? fopen(path, "rbe") : NULL;
    void *bytes = file ? read_entry(file, key, size) : NULL;
    if (file)
        (void)fclose(file);
    free(path);
    free(folder);
    *size = bytes ? *size : 0;
    return bytes;
}

/* Removes the oldest entry if `needed` more bytes would not fit; false once there is no need. */
static bool evict_one(DIR *listing, size_t needed)
{
    char oldest[NAME_MAX + 1] = "";
    time_t oldest_use = 0;
    double total = (double)needed;
    rewinddir(listing);
    for (const struct dirent *entry; (entry = readdir(listing));) {
        struct stat info;
        if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) != 0 ||
            fstatat(dirfd(listing), entry->d_name, &info, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        total += (double)info.st_size;
        if (!oldest[0] || info.st_mtime < oldest_use) {
            (void)snprintf(oldest, sizeof oldest, "%s", entry->d_name);
            oldest_use = info.st_mtime;
        }
    }
    return total > LARGEST_CACHE && unlinkat(dirfd(listing), oldest, 0) == 0;
}

/* Through a name of its own, since the ranks of one job all store the same entry. */
static bool write_entry(char *temporary, const char *path, digest sum, const void *bytes,
                        size_t size)
{
    int descriptor = mkostemp(temporary, O_CLOEXEC);
    if (descriptor < 0)
        return false;
    errno = ENOSPC; /* the cause of a short write */
    bool written = write(descriptor, &sum, sizeof sum) == (ssize_t)sizeof sum &&
                   write(descriptor, bytes, size) == (ssize_t)size;
    if (close(descriptor) == 0 && written && rename(temporary, path) == 0)
        return true;
    int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

static ltve_status store_in(const char *folder, digest key, const void *bytes, size_t size,
                            ltve_error *error)
{
    TRY(make_folders(folder, error));
    DIR *listing = opendir(folder);
    while (listing && evict_one(listing, size + sizeof(digest)))
        ;
    if (listing)
        closedir(listing);
    char *path = entry_path(folder, key, ""), *temporary = entry_path(folder, key, ".XXXXXX");
    ltve_status status = LTVE_OK;
    if (!path || !temporary ||
        !write_entry(temporary, path, digest_bytes(key, bytes, size), bytes, size))
        status = FAIL(error, LTVE_IO, "cannot write in %s: %s", folder, strerror(errno));
    free(temporary);
    free(path);
    return status;
}

ltve_status cache_store(digest key, const void *bytes, size_t size, ltve_error *error)
{
    char *folder = size <= LARGEST_CACHE_ENTRY ? cache_folder() : NULL;
    ltve_status status = folder ? store_in(folder, key, bytes, size, error) : LTVE_OK;
    free(folder);
    return status;
}
