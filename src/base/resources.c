#include "base/resources.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/text.h"

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

static double number_in_file(const char *path)
{
    char line[32] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return INFINITY;
    double value = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
    fclose(file);
    return value > 0 ? value : INFINITY;
}

/* Batch systems set the limit on a group that encloses the job's own, so look at each in turn. */
static double control_group_limit(void)
{
    double limit = fmin(number_in_file("/sys/fs/cgroup/memory.max"),
                        number_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
    FILE *groups = fopen("/proc/self/cgroup", "r");
    if (!groups)
        return limit;
    char line[512], path[640];
    while (fgets(line, sizeof line, groups)) {
        if (strncmp(line, "0::", 3) != 0)
            continue;
        line[strcspn(line, "\n")] = '\0';
        for (char *slash = NULL; (slash = strrchr(line, '/')); *slash = '\0') {
            snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", line + 3);
            limit = fmin(limit, number_in_file(path));
        }
    }
    fclose(groups);
    return limit;
}

static double process_limit(int resource)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur;
}

double memory_limit(void)
{
    double limit = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(fmin(limit, control_group_limit()),
                fmin(process_limit(RLIMIT_AS), process_limit(RLIMIT_DATA)));
}

ltve_status require_memory(double bytes, const char *what, const char *advice, ltve_error *error)
{
    if (bytes < 16e6) /* not worth the files that finding the limit reads */
        return LTVE_OK;
    double limit = memory_limit();
    if (bytes <= limit)
        return LTVE_OK;
    return FAIL(error, LTVE_TOO_LARGE, "%s needs %s of memory, but the limit is %s; %s", what,
                label_bytes(bytes).text, label_bytes(limit).text, advice);
}

ltve_status require_disk(double bytes, const char *path, ltve_error *error)
{
    char *existing = text_format("%s%s", path[0] == '/' ? "" : "./", path);
    if (!existing)
        return FAIL_MEMORY(error);
    struct statvfs volume = {0};
    char *slash = NULL;
    while (statvfs(*existing ? existing : "/", &volume) != 0 && (slash = strrchr(existing, '/')))
        *slash = '\0';
    free(existing);
    double available = (double)volume.f_bavail * (double)volume.f_frsize;
    if (volume.f_blocks == 0 || bytes <= available) /* some file systems give no figures */
        return LTVE_OK;
    return FAIL(error, LTVE_TOO_LARGE, "%s needs %s of disk space, but %s is free", path,
                label_bytes(bytes).text, label_bytes(available).text);
}

double *allocate_doubles(size_t count)
{
    if (count > SIZE_MAX / 2 / sizeof(double))
        return NULL;
    size_t bytes = count * sizeof(double);
    bool huge = bytes >= HUGE_PAGE;
    void *block = NULL;
    if (posix_memalign(&block, huge ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (huge) /* page faults are otherwise a large part of a short run */
        madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return block;
}
