/* The velocity is the curl of a stream function, so it has no divergence and rounds the island. */
#include "store/synthetic_ocean.h"

#include <math.h>
#include <stdlib.h>

#include "netcdf/access.h"
#include "store/output.h"

enum { FRAMES = 25, ROWS = 85, COLUMNS = 151, FRAME_DAYS = 5, FIRST_DAY = 9949 /* 2020-01-01 */ };

#define TURN (2 * M_PI)
#define JET_LATITUDE 33.0
#define JET_WIDTH 1.1  /* degrees */
#define JET_SPEED 0.55 /* m/s */

/* Centre on the first day, radius (degrees), top speed (m/s; clockwise if positive), and westward
 * drift (degrees a day). */
static const struct {
    double east, north, radius, speed, drift;
} eddies[] = {
    {184.0, 37.2, 1.3, 0.35, 0.020},  {190.5, 37.8, 1.1, -0.30, 0.030},
    {197.0, 37.0, 1.5, 0.40, 0.025},  {204.0, 37.6, 1.2, -0.30, 0.020},
    {183.5, 28.6, 1.2, -0.35, 0.020}, {189.5, 27.8, 1.4, 0.30, 0.030},
    {201.5, 29.0, 1.1, -0.35, 0.015}, {206.5, 27.4, 1.4, 0.30, 0.025},
};

/* 1 on the coast, and less on land. The island's half axes are 1.5 and 0.9 degrees. */
static double island_distance(double lon, double lat)
{
    double east = (lon - 196) / 1.5, north = (lat - 27.5) / 0.9;
    return hypot(east, north - 0.35 * east);
}

/* What the stream function needs of one meridian on one day. */
typedef struct {
    double lon, jet_axis, wave;
    double eddy_height[COUNT_OF(eddies)], eddy_north[COUNT_OF(eddies)];
} meridian;

static meridian meridian_at(double lon, double day)
{
    meridian line = {.lon = lon,
                     .jet_axis = JET_LATITUDE + 1.3 * sin(TURN * (lon / 11 - day / 90)) +
                                 0.4 * sin(TURN * (lon / 6.5 - day / 32)),
                     .wave = 0.13 * sin(TURN * (lon / 8 + day / 150))};
    for (size_t i = 0; i < COUNT_OF(eddies); i++) {
        double across = (lon - eddies[i].east + eddies[i].drift * day) *
                        cos(eddies[i].north * TURN / 360) / eddies[i].radius;
        line.eddy_height[i] = eddies[i].speed * eddies[i].radius * exp(0.5 - across * across / 2);
        line.eddy_north[i] = eddies[i].north + 0.4 * sin(TURN * day / 45 + eddies[i].east);
    }
    return line;
}

/* In degrees times m/s. It is brought to zero on the island's coast. */
static double stream_function(const meridian *line, double lat)
{
    double psi = -JET_SPEED * JET_WIDTH * (1 + tanh((lat - line->jet_axis) / JET_WIDTH)) +
                 line->wave * sin(TURN * lat / 6.5);
    for (size_t i = 0; i < COUNT_OF(eddies); i++) {
        double along = (lat - line->eddy_north[i]) / eddies[i].radius;
        psi += line->eddy_height[i] * exp(-along * along / 2);
    }
    double shelter = tanh(fmax(island_distance(line->lon, lat) - 1, 0) * 1.5);
    return psi * shelter * shelter;
}

typedef struct {
    double time[FRAMES], lat[ROWS], lon[COLUMNS];
    double u[FRAMES][ROWS][COLUMNS], v[FRAMES][ROWS][COLUMNS];
} ocean;

static void fill_meridian(ocean *sea, size_t frame, size_t column)
{
    const double step = 1e-4; /* degrees */
    double day = (double)(frame * FRAME_DAYS), lon = sea->lon[column] = 170 + (double)column / 3;
    const meridian here = meridian_at(lon, day), west = meridian_at(lon - step, day),
                   east = meridian_at(lon + step, day);
    sea->time[frame] = FIRST_DAY + day;
    for (size_t row = 0; row < ROWS; row++) {
        double lat = sea->lat[row] = 46 - (double)row / 3; /* falling, as in OSCAR */
        double width = island_distance(lon, lat) < 1 ? NAN : 2 * step;
        sea->u[frame][row][column] =
            (stream_function(&here, lat - step) - stream_function(&here, lat + step)) / width;
        sea->v[frame][row][column] = (stream_function(&east, lat) - stream_function(&west, lat)) /
                                     width / cos(lat * TURN / 360);
    }
}

static void write_ocean(output_file *output, const ocean *sea)
{
    const struct {
        const char *name, *long_name, *units;
        nc_type type;
        size_t length; /* of an axis */
        const double *values;
    } variables[] = {
        {"time", "Time", "day since 1992-10-05 00:00:00", NC_INT, FRAMES, sea->time},
        {"depth", "Depth", "meter", NC_FLOAT, 1, &(double){15}},
        {"latitude", "Latitude", "degrees-north", NC_DOUBLE, ROWS, sea->lat},
        {"longitude", "Longitude", "degrees-east", NC_DOUBLE, COLUMNS, sea->lon},
        {"u", "Synthetic Ocean Surface Zonal Currents", "meter/sec", NC_DOUBLE, 0, **sea->u},
        {"v", "Synthetic Ocean Surface Meridional Currents", "meter/sec", NC_DOUBLE, 0, **sea->v},
    };
    output_text(output, NC_GLOBAL, "title", "Synthetic ocean (made-up currents, not observations)");
    output_text(output, NC_GLOBAL, "source",
                "ltve's synthetic-ocean: a meandering jet, eddies and an island");
    int dims[COUNT_OF(variables)];
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        size_t length = variables[i].length;
        if (length)
            dims[i] = output_dimension(output, variables[i].name, length);
        int varid = output_variable(output, variables[i].name, variables[i].type, length ? 1 : 4,
                                    length ? &dims[i] : dims, variables[i].long_name);
        output_text(output, varid, "units", variables[i].units);
        if (!length)
            output_check(output, nc_put_att_double(output->ncid, varid, "missing_value", NC_DOUBLE,
                                                   1, &(double){NAN}));
    }
    output_check(output, nc_enddef(output->ncid));
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        output_check(output, nc_put_var_double(output->ncid, (int)i, variables[i].values));
}

ltve_status synthetic_ocean_write(const char *path, ltve_error *error)
{
    ocean *sea = malloc(sizeof *sea);
    output_file output = {0};
    ltve_status status = sea ? staged_begin(&output.file, path, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK) {
        for (size_t i = 0; i < (size_t)FRAMES * COLUMNS; i++)
            fill_meridian(sea, i / COLUMNS, i % COLUMNS);
        netcdf_lock();
        output_check(&output,
                     nc_create(output.file.temporary, NC_64BIT_OFFSET | NC_CLOBBER, &output.ncid));
        output.open = output.code == NC_NOERR;
        if (output.open)
            write_ocean(&output, sea);
        netcdf_unlock();
    }
    free(sea);
    return output_close(&output, status, false, error);
}
