/* What the files of this folder share. Until the grid is settled, callers hold the netCDF lock. */
#ifndef LTVE_READ_NATIVE_PARTS_H
#define LTVE_READ_NATIVE_PARTS_H

#include "grid/lattice.h"
#include "grid/model_grid.h"
#include "read/models/conventions.h"
#include "read/native/native.h"
#include "read/survey.h"

#define MOST_SOURCES 16

/* A file that may tell of the grid: the first with u, the first with v, or one with neither. */
typedef struct {
    size_t file;
    catalog header; /* through header_of() */
} grid_source;

/* A variable over the grid. */
typedef struct {
    grid_source *source;
    const variable *entry; /* NULL if there is none */
    int position[2];       /* of x and y among its dimensions */
    bool named;            /* both are known for what they are, and not just by their order */
    size_t columns, rows;
} sheet;

typedef struct {
    sheet field; /* in the first file that has it */
    level level;
    size_t *indices;    /* 0, 1, 2, ..., for its layers */
    double landmark[2]; /* see native.c */
    double sign;        /* that makes it positive towards rising indices */
} native_component;

typedef struct terrain terrain;

struct native_grid {
    const settings *options;
    input_files *files;
    judgements *made;
    grid_source sources[MOST_SOURCES];
    size_t source_count;
    native_component components[COMPONENT_COUNT];

    conventions model;
    bool reversed[2]; /* the model's own x or y falls as the file's index rises */
    lattice nodes;
    char origin[2 * NC_MAX_NAME + 200]; /* of the nodes' positions, in words */
    bool at_corners;                    /* the nodes are a B grid's, so no mask is for them */
    bool on_compass_axes;               /* they come from axes that point east and north */
    bool has_lost_positions;            /* some matrices of them were mostly zero or missing */
    bool unexplained;                   /* the input is no model's grid after all */
    model_grid normal;
    uint8_t *land;    /* for each node */
    terrain *terrain; /* if levels are interpolated to a depth */
};

static inline const char *native_path(const native_grid *grid, const grid_source *source)
{
    return grid->files->items[source->file].path;
}

/* All of a component's points. */
static inline node_range native_points(const native_grid *grid, int direction)
{
    const sheet *field = &grid->components[direction].field;
    return (node_range){.columns = field->columns, .rows = field->rows};
}

/* Whether u and v lie at different points. */
static inline bool is_staggered(const model_grid *normal)
{
    return normal->points[0].x != normal->points[1].x || normal->points[0].y != normal->points[1].y;
}

/* Whether a file has a model's names, matrices of positions or a grid mapping. */
bool tells_of_grid(const catalog *file);

/* sheets.c */

/* Opens the file again if need be. If that fails it seems empty, and reading it gives the cause. */
const catalog *header_of(const native_grid *grid, grid_source *source);

/* `entry` is NULL in the result unless the variable has two dimensions that can be x and y. */
sheet sheet_of(const catalog *file, const variable *entry);

/* Another variable, with its x and y in the order of the velocity's. */
sheet sheet_in(native_grid *grid, grid_source *source, const variable *entry);

/* The first of `names` that any source has. */
sheet sheet_find(native_grid *grid, const char *names);

/* The layer of a variable at its first time and level, without its valid range. */
ltve_status sheet_layer(const catalog *file, size_t index, const sheet *from, const size_t *indices,
                        layer *made, ltve_error *error);

/* The place of its levels among its dimensions, and their number; -1 and 0 if it has none. */
int sheet_levels(const native_grid *grid, const sheet *from, size_t *count);

/* All of one level, newly allocated. */
ltve_status sheet_read(native_grid *grid, const sheet *from, size_t level_index, double **values,
                       ltve_error *error);

/* Fails unless it has a value for each node. */
ltve_status sheet_require_nodes(const native_grid *grid, const sheet *from, ltve_error *error);

size_t *rising_indices(size_t count);

/* positions.c */

typedef struct {
    lattice points; /* absent if none were found */
    sheet x;
    bool projected;
    char origin[2 * NC_MAX_NAME + 100];
} positions;

/* Where a variable's own file keeps its positions: two matrices, or failing that two axes. */
bool find_position_maps(const catalog *file, const sheet *field, const variable *maps[2]);
const variable *find_axis_along(const catalog *file, const sheet *field, int axis);

ltve_status positions_of_component(native_grid *grid, int direction, positions *found,
                                   ltve_error *error);
ltve_status positions_by_name(native_grid *grid, const label names[2], const positions own[2],
                              positions *found, ltve_error *error);
ltve_status positions_from_axes(native_grid *grid, int direction, positions *found,
                                ltve_error *error);

/* Each settles a part of the grid, in this order. */
ltve_status native_place(native_grid *grid, ltve_error *error);
ltve_status native_orient(native_grid *grid, ltve_error *error);
ltve_status terrain_open(native_grid *grid, ltve_error *error);
ltve_status native_find_land(native_grid *grid, const frame_list *const frames[2],
                             ltve_error *error);

/* Whether a file has a mask that says what it means, or the one that --mask names. */
bool native_has_mask(const native_grid *grid, const catalog *file);

/* terrain.c */

/* The coordinate of a field's terrain-following levels, along any dimension, or NULL. */
const variable *terrain_coordinate(const catalog *file, const variable *field);

/* The free surface that goes with them, or NULL. */
const variable *terrain_surface(const catalog *file, const variable *field);

/* Marks water that is shallower than the depth, and checks that the levels reach it elsewhere. */
ltve_status terrain_add_land(native_grid *grid, ltve_error *error);
/* Each level is held to the valid range before it is blended with another. */
ltve_status terrain_read(survey *found, const stored_frame *frame, int direction, node_range range,
                         double *values, ltve_error *error);
void terrain_release(terrain *levels);

/* The nodes on either side of a component's point, along one axis: one node twice if the point is
 * on it, or at the grid's edge. */
static inline void nodes_beside(size_t point, double offset, size_t node_count, size_t beside[2])
{
    size_t low = point - (offset < 0 && point > 0), high = point + (offset > 0);
    beside[0] = low < node_count ? low : node_count - 1;
    beside[1] = high < node_count ? high : node_count - 1;
}

/* The four nodes round a point, some of which may be the same. */
static inline void nodes_round(const native_grid *grid, int direction, size_t i, size_t j,
                               size_t nodes[4])
{
    size_t x[2], y[2];
    nodes_beside(i, grid->normal.points[direction].x, grid->nodes.columns, x);
    nodes_beside(j, grid->normal.points[direction].y, grid->nodes.rows, y);
    for (int corner = 0; corner < 4; corner++)
        nodes[corner] = y[corner / 2] * grid->nodes.columns + x[corner % 2];
}

#endif
