#include "read/layout.h"

static ltve_status require_no_other_dimension(const catalog *file, const variable *field,
                                              const layout *used, ltve_error *error)
{
    for (int i = 0; i < field->rank; i++) {
        size_t length = dimension_length(file, field->dimensions[i]);
        int roles = (i == used->axes.x.position) + (i == used->axes.y.position) +
                    (i == used->time.position) + (i == used->depth.position);
        netcdf_name name = dimension_name(file, field->dimensions[i]);
        if (roles > 1)
            return FAIL(error, LTVE_BAD_INPUT,
                        "%s is not on a grid: several of its coordinates vary along %s",
                        field->name.text, name.text);
        if (roles == 0 && length != 1)
            return FAIL(error, LTVE_BAD_INPUT,
                        "%s has a dimension %s of length %zu with no coordinate that is a time or "
                        "a depth in metres; add one, or pick an index with `ncks -d %s,0`",
                        field->name.text, name.text, length, name.text);
    }
    return LTVE_OK;
}

ltve_status layout_read(const catalog *file, const variable *field, const variable *partner,
                        optional_number depth, layout *used, ltve_error *error)
{
    TRY(horizontal_find(file, field, partner, &used->axes, error));
    TRY(time_axis_find(file, field, &used->time, error));
    TRY(level_choose(file, field, depth, &used->depth, error));
    return require_no_other_dimension(file, field, used, error);
}
