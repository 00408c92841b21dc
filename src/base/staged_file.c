#include "base/staged_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

#define TEMPORARY_SUFFIX ".tmp"

static _Atomic(const char *) temporaries[256];
static atomic_bool removing_all;

void temporaries_add(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(temporaries); i++) {
        const char *vacant = NULL;
        if (atomic_compare_exchange_strong(&temporaries[i], &vacant, path))
            return;
    }
}

void temporaries_forget(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(temporaries); i++) {
        const char *listed = path;
        if (atomic_compare_exchange_strong(&temporaries[i], &listed, NULL))
            break;
    }
    /* A handler on another thread may be reading the string, and is about to end the process. */
    while (removing_all)
        pause();
}

void temporaries_remove_all(void)
{
    removing_all = true;
    for (size_t i = 0; i < COUNT_OF(temporaries); i++) {
        const char *path = temporaries[i];
        if (path)
            unlink(path);
    }
}

const char *scratch_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && folder[0] ? folder : "/tmp";
}

ltve_status make_folders(const char *path, ltve_error *error)
{
    char *partial = text_format("%s/", path);
    if (!partial)
        return FAIL_MEMORY(error);
    ltve_status status = LTVE_OK;
    for (char *slash = strchr(partial + 1, '/'); slash && status == LTVE_OK;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        /* Making `new` in new/../old would lead to a file that earlier checks could not see. */
        int cause = ENOENT;
        if (strncmp(slash + 1, "../", 3) != 0 && !strstr(slash + 1, "/../"))
            cause = mkdir(partial, 0777) == 0 || errno == EEXIST ? ENOTDIR : errno;
        struct stat found;
        if (stat(partial, &found) != 0 || !S_ISDIR(found.st_mode))
            status = FAIL(error, LTVE_IO, "cannot make folder %s: %s", partial, strerror(cause));
        *slash = '/';
    }
    free(partial);
    return status;
}

ltve_status follow_links(const char *path, char **target, ltve_error *error)
{
    enum { MOST_LINKS = 40 };
    char link[PATH_MAX];
    *target = strdup(path);
    for (int hops = 0; *target; hops++) {
        ssize_t length = readlink(*target, link, sizeof link);
        if (length <= 0)
            return LTVE_OK;
        char *from = *target;
        int folder = link[0] == '/' ? 0 : (int)(text_base_name(from) - from);
        *target =
            hops < MOST_LINKS ? text_format("%.*s%.*s", folder, from, (int)length, link) : NULL;
        free(from);
        if (hops == MOST_LINKS)
            return FAIL(error, LTVE_IO, "cannot write %s: %s", path, strerror(ELOOP));
    }
    return FAIL_MEMORY(error);
}

/* Temporaries are named <prefix><process>-<serial>.tmp, and the prefix holds the host's name. */
static void remove_abandoned(const char *folder, const char *prefix)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
        if (strncmp(entry->d_name, prefix, strlen(prefix)) != 0)
            continue;
        char *rest = NULL;
        long owner = strtol(entry->d_name + strlen(prefix), &rest, 10);
        if (owner > 0 && strcmp(rest + strspn(rest, "-0123456789"), TEMPORARY_SUFFIX) == 0 &&
            kill((pid_t)owner, 0) != 0 && errno == ESRCH)
            unlinkat(dirfd(listing), entry->d_name, 0);
    }
    closedir(listing);
}

static ltve_status create_temporary(staged_file *file, const char *folder, ltve_error *error)
{
    static atomic_uint serial;
    TRY(make_folders(folder, error));
    char host[48] = "", prefix[200];
    gethostname(host, sizeof host - 1);
    snprintf(prefix, sizeof prefix, ".%.140s.%s.", text_base_name(file->target), host);
    remove_abandoned(folder, prefix);
    file->temporary =
        text_format("%s/%s%ld-%u" TEMPORARY_SUFFIX, folder, prefix, (long)getpid(), serial++);
    if (!file->temporary)
        return FAIL_MEMORY(error);
    temporaries_add(file->temporary);
    unlink(file->temporary);
    /* It is never open to more people than the file that it replaces. */
    struct stat earlier;
    mode_t mode = stat(file->target, &earlier) == 0 ? (earlier.st_mode & 0666) | 0600 : 0666;
    int descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor < 0 || close(descriptor) != 0)
        return FAIL(error, LTVE_IO, "cannot write %s: %s", file->path, strerror(errno));
    return LTVE_OK;
}

ltve_status require_file_path(const char *path, ltve_error *error)
{
    struct stat found;
    bool exists = stat(path, &found) == 0;
    if (!exists && errno == EACCES) /* as for a link that a stranger has left in /tmp */
        return FAIL(error, LTVE_IO, "cannot write %s: %s", path, strerror(errno));
    if (!*text_base_name(path) || (exists && !S_ISREG(found.st_mode)))
        return FAIL(error, LTVE_IO, "cannot write '%s': it is a folder or device, not a file",
                    path);
    return LTVE_OK;
}

ltve_status staged_begin(staged_file *file, const char *path, ltve_error *error)
{
    *file = (staged_file){0};
    TRY(require_file_path(path, error));
    TRY(follow_links(path, &file->target, error));
    const char *target = file->target;
    file->path = strdup(path);
    /* "./" keeps a relative name from being taken for a URL. */
    char *folder = text_format("%s%.*s.", target[0] == '/' ? "" : "./",
                               (int)(text_base_name(target) - target), target);
    ltve_status status =
        file->path && folder ? create_temporary(file, folder, error) : FAIL_MEMORY(error);
    free(folder);
    if (status != LTVE_OK)
        staged_discard(file);
    return status;
}

static bool flush_to_disk(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool flushed = fsync(descriptor) == 0;
    return close(descriptor) == 0 && flushed;
}

void inherit_access(const char *path, const char *earlier_path)
{
    struct stat earlier;
    if (stat(earlier_path, &earlier) != 0)
        return;
    if (chown(path, earlier.st_uid, earlier.st_gid) != 0 &&
        chown(path, (uid_t)-1, earlier.st_gid) != 0) /* then our group is just others */
        earlier.st_mode &= ~(mode_t)070 | (earlier.st_mode & 07) << 3;
    (void)chmod(path, earlier.st_mode & 0777);
}

ltve_status staged_commit(staged_file *file, bool durable, ltve_error *error)
{
    ltve_status status = LTVE_OK;
    bool flushed = !durable || flush_to_disk(file->temporary);
    if (flushed)
        inherit_access(file->temporary, file->target);
    if (!flushed || rename(file->temporary, file->target) != 0)
        status = FAIL(error, LTVE_IO, "cannot write %s: %s", file->path, strerror(errno));
    staged_discard(file);
    return status;
}

void staged_empty(const staged_file *file)
{
    if (truncate(file->temporary, 0) != 0)
        unlink(file->temporary);
}

void staged_discard(staged_file *file)
{
    if (file->temporary) {
        unlink(file->temporary);
        temporaries_forget(file->temporary);
    }
    free(file->temporary);
    free(file->target);
    free(file->path);
    *file = (staged_file){0};
}

ltve_status require_distinct_output(const char *output, const char *const *inputs, size_t count,
                                    ltve_error *error)
{
    struct stat written, read;
    if (stat(output, &written) != 0)
        return LTVE_OK;
    for (size_t i = 0; i < count; i++)
        if (stat(inputs[i], &read) == 0 && read.st_dev == written.st_dev &&
            read.st_ino == written.st_ino)
            return FAIL(error, LTVE_USAGE, "the output %s is one of the inputs; choose another -o",
                        output);
    return LTVE_OK;
}
