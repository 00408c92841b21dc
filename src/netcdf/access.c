#include "netcdf/access.h"

#include <errno.h>
#include <netcdf.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file_stamp.h"
#include "base/staged_file.h"
#include "base/symbols.h"
#include "base/text.h"
#include "netcdf/classic_header.h"
#include "netcdf/gunzip.h"
#include "netcdf/lent.h"

#define GUNZIP_LIMIT 16e9 /* bytes; a year of global OSCAR v1 unpacks to 1.3 GB */
#define AGAIN "download or copy it again"

/* Counting a thread's holds makes the lock recursive. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local unsigned holds;
static ltve_lock_function *host_lock;

/* HDF5 prints its errors, even those that netCDF-C expects, unless each thread tells it not to,
 * and netCDF-C tells it only on the first. It is looked up because we do not link to it. */
static void silence_hdf5(void)
{
    static _Thread_local bool silenced;
    if (silenced)
        return;
    silenced = true;
    int (*set_handler)(int64_t stack, void *handler, void *context) = NULL;
    if (look_up(RTLD_DEFAULT, "H5Eset_auto2", (void *)&set_handler))
        set_handler(0, NULL, NULL);
}

void netcdf_set_host_lock(ltve_lock_function *lock)
{
    pthread_mutex_lock(&library_lock);
    host_lock = lock;
    pthread_mutex_unlock(&library_lock);
}

void netcdf_host_lock(bool take)
{
    if (host_lock)
        host_lock(take);
}

void netcdf_lock(void)
{
    if (holds++ == 0) {
        pthread_mutex_lock(&library_lock);
        netcdf_host_lock(true);
        errno = 0; /* it alone tells HDF5's lack of memory from its other failures */
    }
    silence_hdf5();
}

void netcdf_unlock(void)
{
    if (--holds == 0) {
        netcdf_host_lock(false);
        pthread_mutex_unlock(&library_lock);
    }
}

bool netcdf_has_room(void)
{
    const size_t bytes = 2 << 20; /* a file's cache of metadata takes a quarter of this */
    void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return room != MAP_FAILED && munmap(room, bytes) == 0;
}

static ltve_status require_whole_classic(FILE *file, double size, ltve_error *error)
{
    double needed = 0;
    if (!classic_needed_size(file, size, &needed))
        return FAIL(error, LTVE_BAD_INPUT, "its NetCDF header is truncated or damaged; " AGAIN);
    if (size < needed)
        return FAIL(error, LTVE_BAD_INPUT,
                    "the file is truncated: it has %.0f of the %.15g bytes that it should; " AGAIN,
                    size, needed);
    return LTVE_OK;
}

/* Names what the first bytes show a file to be, if that is something else than NetCDF. */
static const char *foreign_kind(const char *start)
{
    const char *text = start + strspn(start, " \t\r\n\xef\xbb\xbf");
    if (text[0] == '<')
        return "an HTML or XML page, perhaps a server's login or error page; " AGAIN;
    if (strncmp(start, "GRIB", 4) == 0)
        return "GRIB; convert it with `cdo -f nc4 copy`";
    if (strncmp(start, "PK\3\4", 4) == 0)
        return "a zip archive; unzip it first";
    if (strncmp(start, "PAR1", 4) == 0)
        return "Parquet, as Parcels 4 writes; docs/other-trajectories.md shows how to convert it";
    if (strncmp(start, "version https://git-lfs", 23) == 0)
        return "a Git LFS pointer; fetch the data with `git lfs pull`";
    return NULL;
}

static ltve_status inspect(FILE *file, bool *gzipped, ltve_error *error)
{
    struct stat info;
    char start[64] = "";
    rewind(file);
    size_t length = fread(start, 1, sizeof start - 1, file);
    if (ferror(file) || fstat(fileno(file), &info) != 0)
        return FAIL(error, LTVE_IO, "cannot read it: %s", strerror(errno));
    if (length == 0)
        return FAIL(error, LTVE_BAD_INPUT, "the file is empty; " AGAIN);
    const char *kind = foreign_kind(start);
    if (kind)
        return FAIL(error, LTVE_BAD_INPUT, "this is not NetCDF but %s", kind);
    *gzipped = memcmp(start, "\x1f\x8b", 2) == 0;
    if (memcmp(start, "CDF", 3) == 0)
        return require_whole_classic(file, (double)info.st_size, error);
    return LTVE_OK;
}

static ltve_status open_inspected(const char *path, int *ncid, ltve_error *error)
{
    /* netCDF-C strips leading blanks from a name and reads some names as URLs, but not these. */
    char *anchored = text_format("%s%s", path[0] == '/' ? "" : "./", path);
    if (!anchored)
        return FAIL_MEMORY(error);
    netcdf_lock();
    int code = netcdf_has_room() ? nc_open(anchored, NC_NOWRITE, ncid) : NC_ENOMEM;
    bool ran_out = code == NC_ENOMEM || (code != NC_NOERR && errno == ENOMEM);
    netcdf_unlock();
    free(anchored);
    if (ran_out)
        return FAIL_MEMORY(error);
    if (code == NC_ENOTNC)
        return FAIL(error, LTVE_BAD_INPUT, "this is not a NetCDF file");
    if (code == NC_EHDFERR && strchr(path, '\\'))
        return FAIL(error, LTVE_BAD_INPUT,
                    "netCDF-C cannot open a path with a backslash; rename it");
    if (code == NC_EHDFERR)
        return FAIL(error, LTVE_BAD_INPUT,
                    "the file is truncated, damaged or still being written; " AGAIN);
    if (code != NC_NOERR)
        return FAIL(error, LTVE_BAD_INPUT, "cannot open it: %s", nc_strerror(code));
    return LTVE_OK;
}

static ltve_status unpack_and_open(const char *path, const char *temporary, int descriptor,
                                   int *ncid, ltve_error *error)
{
    FILE *copy = fdopen(descriptor, "w+b");
    if (!copy) {
        close(descriptor);
        return FAIL_MEMORY(error);
    }
    bool gzipped_twice = false;
    ltve_status status = gunzip(path, copy, GUNZIP_LIMIT, error);
    if (status == LTVE_OK)
        status = inspect(copy, &gzipped_twice, error);
    (void)fclose(copy); /* gunzip has flushed it */
    return status == LTVE_OK ? open_inspected(temporary, ncid, error) : status;
}

/* The unpacked copy loses its name as soon as it is open, and its space when it is closed. */
static ltve_status open_gzipped(const char *path, int *ncid, ltve_error *error)
{
    const char *folder = scratch_folder();
    char *temporary = text_format("%s/.ltve-gunzip-XXXXXX", folder);
    if (!temporary)
        return FAIL_MEMORY(error);
    ltve_status status;
    temporaries_add(temporary);
    int descriptor = mkstemp(temporary);
    if (descriptor < 0) {
        status = FAIL(error, LTVE_IO, "cannot unpack it in %s: %s; set TMPDIR to another folder",
                      folder, strerror(errno));
    } else {
        status = unpack_and_open(path, temporary, descriptor, ncid, error);
        unlink(temporary);
    }
    temporaries_forget(temporary);
    free(temporary);
    return status;
}

static ltve_status open_local(const char *path, int *ncid, ltve_error *error)
{
    struct stat info;
    if (strstr(path, "://"))
        return FAIL(error, LTVE_BAD_INPUT, "this is a URL; download the file first");
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode))
        return FAIL(error, LTVE_BAD_INPUT, "this is %s, not a file",
                    S_ISDIR(info.st_mode) ? "a folder" : "a pipe or device");
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(error, LTVE_IO, "cannot open it: %s", strerror(errno));
    bool gzipped = false;
    ltve_status status = inspect(file, &gzipped, error);
    (void)fclose(file);
    if (status != LTVE_OK)
        return status;
    return gzipped ? open_gzipped(path, ncid, error) : open_inspected(path, ncid, error);
}

/* The files that are open, as they were just before. The library's lock guards the list. */
typedef struct opened_file {
    struct opened_file *next;
    int ncid;
    struct stat stamp;
    char path[];
} opened_file;

static opened_file *opened_files;

static opened_file **link_to(int ncid)
{
    opened_file **link = &opened_files;
    while (*link && (*link)->ncid != ncid)
        link = &(*link)->next;
    return link;
}

ltve_status netcdf_open(const char *path, int *ncid, ltve_error *error)
{
    const ltve_dataset *lent = lent_by_path(path);
    if (lent) {
        *ncid = lent->ncid;
        return LTVE_OK;
    }
    size_t size = strlen(path) + 1;
    opened_file *file = calloc(1, sizeof *file + size);
    if (!file)
        return FAIL_MEMORY(error);
    memcpy(file->path, path, size);
    (void)stat(path, &file->stamp);
    ltve_status status = open_local(path, ncid, error);
    if (status != LTVE_OK) {
        free(file);
        error_prefix(error, "%s", path);
        return status;
    }
    netcdf_lock();
    file->ncid = *ncid;
    file->next = opened_files;
    opened_files = file;
    netcdf_unlock();
    return LTVE_OK;
}

ltve_status netcdf_confirm(int ncid, ltve_status status, ltve_error *error)
{
    bool ran_out = status == LTVE_BAD_INPUT && errno == ENOMEM;
    netcdf_lock();
    const opened_file *file = *link_to(ncid);
    if (ran_out)
        status = FAIL(error, LTVE_TOO_LARGE, "out of memory while reading %s",
                      file ? file->path : "a dataset");
    ltve_status stamp = file ? require_unchanged(file->path, &file->stamp, error) : LTVE_OK;
    netcdf_unlock();
    return stamp == LTVE_OK ? status : stamp;
}

const char *netcdf_name_ending(const char *name)
{
    static const char *const endings[] = {".nc", ".nc3", ".nc4", ".cdf", ".netcdf"};
    size_t length = strlen(name), packed = strlen(".gz");
    if (length > packed && strcasecmp(name + length - packed, ".gz") == 0)
        length -= packed;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t tail = strlen(endings[i]);
        if (length > tail && strncasecmp(name + length - tail, endings[i], tail) == 0)
            return name + length - tail;
    }
    return NULL;
}

void netcdf_close(int ncid)
{
    netcdf_lock();
    opened_file **link = link_to(ncid), *file = *link;
    if (file)
        *link = file->next;
    free(file);
    if (!lent_by_ncid(ncid))
        nc_close(ncid);
    netcdf_unlock();
}
