/* Land from masks, which is held against the velocity. */
#ifndef LTVE_READ_MASKS_H
#define LTVE_READ_MASKS_H

#include "read/survey.h"

/* --mask, which is auto, none, NAME or NAME=LAND. */
typedef struct {
    netcdf_name name; /* "" unless one is named */
    optional_number land;
} mask_choice;

ltve_status mask_choice_read(const settings *options, mask_choice *choice, ltve_error *error);

/* The rules that hold on a model's grid too: which values are land in the variable that --mask
 * names, and whether any other variable is a mask to be used. */
ltve_status mask_read_chosen(const catalog *file, const variable *field, const mask_choice *choice,
                             flag_rule *land, ltve_error *error);
bool mask_read_lasting(const catalog *file, const variable *field, flag_rule *land);

/* Adds the masks of a file, or the one that --mask names. `useful` says that the file has velocity,
 * and is set if it has a mask. */
ltve_status masks_add(visit *at, bool *useful, ltve_error *error);

/* Once frames are settled. Fails if a mask contradicts the velocity, unless --mask names it. */
ltve_status masks_judge(survey *found, ltve_error *error);

#endif
