/* What a model's files leave unsaid. Each model is one file that fills this in, and one row of the
 * table in conventions.c. What the files do say always comes first. */
#ifndef LTVE_READ_MODELS_CONVENTIONS_H
#define LTVE_READ_MODELS_CONVENTIONS_H

#include "cf/catalog.h"

typedef enum { ARAKAWA_UNKNOWN, ARAKAWA_A, ARAKAWA_B, ARAKAWA_C } arakawa_grid;

/* Lists have blanks between their names, the best first. Any member may be left out. */
typedef struct {
    const char *name;             /* NULL for plain CF */
    label centres[2], corners[2]; /* lists of the x, and in step the y, of those points */
    label components;             /* the model's own, which follow its grid */
    arakawa_grid staggering;      /* of those components, or of any if none are listed */
    label face_dimensions;        /* or else: the dimensions that count faces, not cells */
    double side[2];               /* cells from a centre to the face with its index, in x and y */
    bool across_faces;            /* components are square to faces, not turned by one angle */
    label nominal_axes;           /* axes of latitude that need not be the true positions */
    label sea_masks;              /* at centres; above zero is sea */
    label level_counts;           /* at centres; the number of wet levels */
    label levels;                 /* dimensions of levels, which begin at the surface... */
    bool bed_first;               /* ...or at the bed */
    const char *grid_file;        /* what its grid file is usually called */
    const char *joiner;           /* set if this file is one tile of many: what joins them */
} conventions;

/* False unless the file is this model's. `field` is a velocity in it, u if it has both, or NULL. */
typedef bool recognition(const catalog *file, const variable *field, conventions *found);

recognition recognise_cmip, recognise_mitgcm, recognise_mom5, recognise_mom6, recognise_nemo,
    recognise_pop, recognise_roms, recognise_sgrid;

/* Those of the first model that owns the file, or else plain CF's. */
conventions conventions_of(const catalog *file, const variable *field);

/* Whether one of `names` is a variable, or a dimension of one. */
bool file_mentions(const catalog *file, const char *names);

/* The list's name at `index`, or "" past its end. */
label list_item(const char *names, size_t index);

/* Refuses tiles, cubed spheres and unstructured meshes, each with the way on. */
ltve_status require_whole_grid(const catalog *file, const variable *field, ltve_error *error);

#endif
