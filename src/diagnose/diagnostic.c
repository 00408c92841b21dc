#include "diagnose/diagnostic.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void finish_with_score(const finished_row *row, double *values)
{
    for (size_t i = 0; i < row->count; i++)
        values[i] = row->best_scores[i] >= 0 ? row->best_scores[i] : NAN;
}

static void copy_line(const finished_row *row, const double *line, double *values)
{
    for (size_t i = 0; i < row->count; i++)
        values[i] = row->here.present[i] ? line[i] : NAN;
}

static void finish_end_x(const finished_row *row, double *values)
{
    copy_line(row, row->end_x, values);
}

static void finish_end_y(const finished_row *row, double *values)
{
    copy_line(row, row->end_y, values);
}

static void finish_from_path(const finished_row *row, double *values)
{
    copy_line(row, row->path_values, values);
}

#define FROM_PATH(value) .finish = {finish_from_path}, .path_values = 1U << (value)
#define LTVE(metric, distance)                                                                     \
    .name = "ltve_" #metric, .long_name = "local trajectory variation exponent, " distance,        \
    .score = {KERNEL_VARIANTS(score_##metric)}, .follows_order = true,                             \
    .finish = {KERNEL_VARIANTS(finish_ltve)}
#define END(axis, coordinate, space)                                                               \
    .field = "endpoint", .long_name = coordinate " at the end of the trajectory",                  \
    .finish = {finish_end_##axis}, .place = (space)

static const diagnostic diagnostics[] = {
    {.name = "ftle",
     .long_name = "finite-time Lyapunov exponent",
     .finish = {KERNEL_VARIANTS(finish_ftle)}},
    {LTVE(l2, "normalised L2 distance"), .add = {KERNEL_VARIANTS(add_l2)}},
    {LTVE(frechet, "Frechet distance")},
    {LTVE(hausdorff, "Hausdorff distance")},
    {.name = "fsle",
     .long_name = "finite-size Lyapunov exponent",
     .score = {KERNEL_VARIANTS(score_fsle)},
     .finish = {finish_with_score}},
    {.name = "stretch_angle",
     .long_name = "initial direction of greatest stretching, anticlockwise from east",
     .finish = {KERNEL_VARIANTS(finish_stretch_angle)},
     .unit = UNIT_ANGLE,
     .mean_kind = MEAN_AXIAL},
    {.name = "end_lon",
     END(x, "longitude", ON_SPHERE),
     .unit = UNIT_POSITION,
     .mean_kind = MEAN_LONGITUDE},
    {.name = "end_lat", END(y, "latitude", ON_SPHERE), .unit = UNIT_POSITION},
    {.name = "end_x", END(x, "x", ON_PLANE), .unit = UNIT_POSITION},
    {.name = "end_y", END(y, "y", ON_PLANE), .unit = UNIT_POSITION},
    {.name = "lavd", .long_name = "Lagrangian-averaged vorticity deviation", FROM_PATH(PATH_LAVD)},
    {.name = "path_vorticity",
     .field = "lavd",
     .long_name = "mean relative vorticity along the trajectory",
     FROM_PATH(PATH_VORTICITY)},
    {.name = "dilation",
     .long_name = "rate of change of the logarithm of area",
     FROM_PATH(PATH_DILATION)},
    {.name = "path_length",
     .long_name = "length of the trajectory",
     .unit = UNIT_LENGTH,
     FROM_PATH(PATH_LENGTH)},
    {.name = "exit_time",
     .long_name = "time until the particle leaves the domain",
     .unit = UNIT_TIME,
     FROM_PATH(PATH_EXIT_TIME)},
    {.name = "fsle_max",
     .field = "fsle_aviso",
     .long_name = "finite-size Lyapunov exponent of AVISO's triplets",
     FROM_PATH(PATH_FSLE_MAX)},
    {.name = "theta_max",
     .field = "fsle_aviso",
     .long_name = "direction of greatest stretching of AVISO's triplets, anticlockwise from east",
     .unit = UNIT_ANGLE,
     .mean_kind = MEAN_AXIAL,
     FROM_PATH(PATH_THETA_MAX)},
};
_Static_assert(COUNT_OF(diagnostics) <= MOST_FIELDS, "raise MOST_FIELDS");

const char *diagnostic_units(const diagnostic *variable, coordinates system)
{
    bool dated = system.calendar != CALENDAR_NONE;
    switch (variable->unit) {
    case UNIT_RATE:
        return dated ? "day-1" : "1";
    case UNIT_TIME:
        return dated ? "day" : "1";
    case UNIT_ANGLE:
        return "degree";
    case UNIT_LENGTH:
        return system.space == SPACE_UNITLESS ? "1" : "km";
    default: /* degrees_east would make viewers take the variable for a coordinate */
        return (const char *[]){[SPACE_SPHERE] = "degree",
                                [SPACE_METRES] = "m",
                                [SPACE_KILOMETRES] = "km",
                                [SPACE_UNITLESS] = "1"}[system.space];
    }
}

const diagnostic *diagnostic_of_path(path_value value)
{
    for (size_t i = 0; i < COUNT_OF(diagnostics); i++)
        if (diagnostics[i].path_values == 1U << value)
            return &diagnostics[i];
    return NULL;
}

ltve_status diagnostics_find(const char *list, const diagnostic *found[MOST_FIELDS], size_t *count,
                             ltve_error *error)
{
    static const char separators[] = ", \t\r\n";
    const char *names[COUNT_OF(diagnostics)];
    size_t fields = 0;
    for (size_t i = 0; i < COUNT_OF(diagnostics); i++)
        if (!fields || strcmp(names[fields - 1], diagnostic_field(&diagnostics[i])) != 0)
            names[fields++] = diagnostic_field(&diagnostics[i]);
    bool taken[COUNT_OF(diagnostics)] = {false};
    *count = 0;
    while (*(list += strspn(list, separators))) {
        char name[64];
        size_t length = strcspn(list, separators), index = 0;
        snprintf(name, sizeof name, "%.*s", (int)smaller_size(length, sizeof name), list);
        TRY(choose_name("field", name, names, fields, &index, error));
        for (size_t i = 0; !taken[index] && i < COUNT_OF(diagnostics); i++)
            if (strcmp(diagnostic_field(&diagnostics[i]), names[index]) == 0)
                found[(*count)++] = &diagnostics[i];
        taken[index] = true;
        list += length;
    }
    return *count ? LTVE_OK : FAIL(error, LTVE_USAGE, "--fields names no field");
}
