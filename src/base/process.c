#include "base/process.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIELDS_FROM_STATE_TO_START = 19 }; /* in /proc/PID/stat */

static void read_line(const char *path, char *line, int size)
{
    FILE *file = fopen(path, "re");
    if (!file || !fgets(line, size, file))
        line[0] = '\0';
    line[strcspn(line, "\n")] = '\0';
    if (file)
        (void)fclose(file);
}

/* It tells a process from a later one of the same number. 0 if unknown, and -1 for a zombie. */
static long long start_time(long number)
{
    char path[48], line[1024];
    snprintf(path, sizeof path, "/proc/%ld/stat", number);
    read_line(path, line, sizeof line);
    const char *field = strrchr(line, ')');
    if (field && strncmp(field, ") Z", 3) == 0)
        return -1;
    for (int i = 0; field && i <= FIELDS_FROM_STATE_TO_START; i++)
        field = strchr(field + 1, ' ');
    return field ? strtoll(field, NULL, 10) : 0;
}

/* The name up to its start time. Containers may share a host's name, but not its processes. */
static process_name place_of(long number)
{
    char host[65] = "", boot[40];
    struct stat space = {0};
    gethostname(host, sizeof host - 1);
    read_line("/proc/sys/kernel/random/boot_id", boot, sizeof boot);
    (void)stat("/proc/self/ns/pid", &space);
    process_name name;
    snprintf(name.text, sizeof name.text, "%ld %s %s:%llu ", number, host, boot,
             (unsigned long long)space.st_ino);
    return name;
}

process_name process_own_name(void)
{
    process_name name = place_of(getpid());
    size_t length = strlen(name.text);
    snprintf(name.text + length, sizeof name.text - length, "%lld\n", start_time(getpid()));
    return name;
}

process_state process_look_up(const process_name *name)
{
    long number = strtol(name->text, NULL, 10);
    process_name here = place_of(number);
    size_t length = strlen(here.text);
    if (number <= 0 || strncmp(name->text, here.text, length) != 0)
        return PROCESS_OUT_OF_SIGHT;
    if (kill((pid_t)number, 0) != 0 && errno == ESRCH)
        return PROCESS_ENDED;
    long long started = start_time(number);
    if (!started)
        return PROCESS_OUT_OF_SIGHT;
    return started == strtoll(name->text + length, NULL, 10) ? PROCESS_RUNS : PROCESS_ENDED;
}
