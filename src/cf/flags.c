#include "cf/flags.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "netcdf/attributes.h"

double flag_value(int ncid, int varid, const char *meaning)
{
    size_t count = 0;
    double found = NAN, *values = attribute_numbers(ncid, varid, "flag_values", &count);
    char *meanings = attribute_text(ncid, varid, "flag_meanings"), *rest = NULL;
    const char *word = meanings ? strtok_r(meanings, " ", &rest) : NULL;
    for (size_t i = 0; word && i < count; i++, word = strtok_r(NULL, " ", &rest))
        if (strcmp(word, meaning) == 0)
            found = values[i];
    free(meanings);
    free(values);
    return found;
}
