/* Functions and variables of libraries that are not linked. */
#ifndef LTVE_BASE_SYMBOLS_H
#define LTVE_BASE_SYMBOLS_H

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

/* Sets a pointer of any type, given by its address. `library` is as for dlsym. */
static inline bool look_up(void *library, const char *name, void *pointer)
{
    void *address = dlsym(library, name);
    memcpy(pointer, (const void *)&address, sizeof address);
    return address != NULL;
}

#endif
