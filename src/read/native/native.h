/* A model's own grid. The survey reads files, frames and times as for any other, and leaves to this
 * where the values lie, which way they point, and what is land. */
#ifndef LTVE_READ_NATIVE_NATIVE_H
#define LTVE_READ_NATIVE_NATIVE_H

#include "base/digest.h"
#include "grid/judgements.h"
#include "grid/model_grid.h"
#include "read/frame_list.h"
#include "read/layout.h"
#include "settings/settings.h"

typedef struct native_grid native_grid;

/* Whether a file that cannot be read on a rectilinear grid may be a model's. */
bool native_may_explain(const catalog *file);

/* NULL if memory has run out. It borrows all three. */
native_grid *native_create(const settings *options, input_files *files, judgements *made);
void native_free(native_grid *grid);

/* The survey calls these three with the netCDF lock held, and adds the file's name to their
 * messages. The first stands for layout_read. */
ltve_status native_lay_out(native_grid *grid, const catalog *file, const variable *field,
                           layout *used, ltve_error *error);

/* Gives a velocity's layer its indices, if it is on the grid of those before it. What that was
 * judged by is added to `form`. */
ltve_status native_join(native_grid *grid, const catalog *file, const variable *field,
                        int direction, const layout *used, layer *source, digest *form,
                        ltve_error *error);

/* For a file with no velocity. `taken` says whether it is a grid file or the like. */
ltve_status native_offer(native_grid *grid, const catalog *file, size_t index, bool *taken,
                         ltve_error *error);

/* Once all files are known. */
ltve_status native_settle(native_grid *grid, const frame_list *u, const frame_list *v,
                          ltve_error *error);

/* Whether a failure was because the input is no model's grid after all. */
bool native_is_unexplained(const native_grid *grid);

/* The indices that both components have. */
node_range native_shared_points(const native_grid *grid);

/* What is settled. The caller gives it a read_component. */
model_grid *native_normal_form(native_grid *grid, space_kind *space);

/* Sets land[rows][columns] to 1 at the nodes that are land. */
void native_mark_land(const native_grid *grid, node_range range, uint8_t *land);

#endif
