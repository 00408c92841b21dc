/* Naming a process so that another, on any host, can ask whether it still runs. */
#ifndef LTVE_BASE_PROCESS_H
#define LTVE_BASE_PROCESS_H

#include <stdbool.h>

/* One line: "<number> <host> <boot and namespace> <start time>". */
typedef struct {
    char text[200];
} process_name;

typedef enum { PROCESS_RUNS, PROCESS_ENDED, PROCESS_OUT_OF_SIGHT } process_state;

process_name process_own_name(void);
process_state process_look_up(const process_name *name);

#endif
