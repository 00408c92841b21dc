#include "read/shared_axis.h"

#include <stdlib.h>
#include <string.h>

struct axis_form {
    axis_form *next;
    double *values; /* as stored: thousands of files usually have the very same */
    size_t count;
    mapped_axis axis;
};

static void form_free(axis_form *form)
{
    axis_release(&form->axis);
    free(form->values);
    free(form);
}

static const axis_form *find_form(const shared_axis *shared, const axis_form *wanted,
                                  axis_kind kind)
{
    const axis_form *form = shared->forms;
    while (form && (form->axis.kind != kind || form->count != wanted->count ||
                    memcmp(form->values, wanted->values, form->count * sizeof(double)) != 0))
        form = form->next;
    return form;
}

static void describe_difference(const char *name, const grid_axis *found, const grid_axis *wanted,
                                text_buffer *difference)
{
    text_append(difference, "%s has %zu nodes from %g to %g, against %zu from %g to %g", name,
                found->count, found->nodes[0], found->nodes[found->count - 1], wanted->count,
                wanted->nodes[0], wanted->nodes[wanted->count - 1]);
}

ltve_status shared_axis_add(shared_axis *shared, const catalog *file, horizontal_axis found,
                            axis_kind kind, const size_t **stored, text_buffer *difference,
                            ltve_error *error)
{
    const char *name = found.coordinate->name.text;
    *stored = NULL;
    axis_form *form = calloc(1, sizeof *form);
    if (!form)
        return FAIL_MEMORY(error);
    ltve_status status = coordinate_line(file, found.coordinate, found.dimension, &form->values,
                                         &form->count, error);
    for (size_t i = 0; status == LTVE_OK && i < form->count; i++)
        form->values[i] *= found.scale;
    const axis_form *known = status == LTVE_OK ? find_form(shared, form, kind) : NULL;
    if (known) {
        *stored = known->axis.stored;
    } else if (status == LTVE_OK) {
        if (axis_normalise(form->values, form->count, kind, &form->axis, error) != LTVE_OK) {
            status = error_prefix(error, "%s", name);
        } else if (shared->reference && !axis_align(&form->axis, shared->reference)) {
            describe_difference(name, &form->axis.normal, &shared->reference->normal, difference);
        } else {
            form->next = shared->forms;
            shared->forms = form;
            shared->reference = shared->reference ? shared->reference : &form->axis;
            *stored = form->axis.stored;
            return LTVE_OK;
        }
    }
    form_free(form);
    return status;
}

void shared_axis_release(shared_axis *shared)
{
    while (shared->forms) {
        axis_form *form = shared->forms;
        shared->forms = form->next;
        form_free(form);
    }
}
