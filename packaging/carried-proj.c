/* In a wheel, ltve loads this in place of PROJ. It links to the wheel's own copy, and shows that
 * where its database is. PROJ_DATA would also mislead every other PROJ in the process. */
#include <dlfcn.h>
#include <libgen.h>
#include <proj.h>
#include <stdlib.h>
#include <string.h>

static const char here;

__attribute__((constructor)) static void find_database(void)
{
    Dl_info self;
    char *path = dladdr(&here, &self) ? strdup(self.dli_fname) : NULL;
    if (path)
        proj_context_set_search_paths(NULL, 1, (const char *[]){dirname(path)});
    free(path);
}
