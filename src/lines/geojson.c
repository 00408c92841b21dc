#include "lines/geojson.h"

#include <errno.h>
#include <string.h>

#define DUMP_FLAGS (JSON_COMPACT | JSON_REAL_PRECISION(10))

static ltve_status fail_writing(const geojson_writer *writer, ltve_error *error)
{
    return FAIL(error, LTVE_IO, "cannot write %s: %s", writer->staged.path, strerror(errno));
}

ltve_status geojson_begin(geojson_writer *writer, const char *path, const json_t *about,
                          ltve_error *error)
{
    TRY(staged_begin(&writer->staged, path, error));
    writer->stream = fopen(writer->staged.temporary, "we");
    if (!writer->stream ||
        fputs("{\"type\":\"FeatureCollection\",\n\"ltve\":", writer->stream) < 0 ||
        json_dumpf(about, writer->stream, DUMP_FLAGS) != 0 ||
        fputs(",\n\"features\":[", writer->stream) < 0)
        return fail_writing(writer, error);
    return LTVE_OK;
}

/* Appends to the last of `parts`, unless the point is already there. */
static bool add_position(json_t *parts, double x, double y)
{
    json_t *part = json_array_get(parts, json_array_size(parts) - 1);
    json_t *position = json_pack("[f,f]", x, y);
    if (json_equal(position, json_array_get(part, json_array_size(part) - 1))) {
        json_decref(position);
        return true;
    }
    return json_array_append_new(part, position) == 0;
}

/* A line that only starts on the antimeridian leaves a part of one point, which is dropped. */
static bool begin_part(json_t *parts)
{
    json_t *part = json_array_get(parts, json_array_size(parts) - 1);
    if (json_array_size(part) == 1)
        return json_array_clear(part) == 0;
    return json_array_append_new(parts, json_array()) == 0;
}

/* On the sphere, brings longitudes into -180..180 and starts a new part at each crossing. */
static bool add_parts(json_t *parts, const ridge_line *line, bool sphere)
{
    const ridge_point *points = line->points;
    double shift = sphere ? 360 * floor((points[0].x + 180) / 360) : 0;
    bool added = begin_part(parts) && add_position(parts, points[0].x - shift, points[0].y);
    for (size_t i = 1; added && i < line->count; i++) {
        ridge_point from = points[i - 1], to = points[i];
        if (sphere && fabs(to.x - shift) > 180) {
            double side = copysign(180, to.x - shift);
            double y = from.y + (to.y - from.y) * (side + shift - from.x) / (to.x - from.x);
            added =
                add_position(parts, side, y) && begin_part(parts) && add_position(parts, -side, y);
            shift += 2 * side;
        }
        added = added && add_position(parts, to.x - shift, to.y);
    }
    return added;
}

static json_t *geometry_of(const ridge_line *line, space_kind space)
{
    json_t *parts = json_array(), *geometry = NULL;
    if (add_parts(parts, line, space == SPACE_SPHERE)) {
        bool cut = json_array_size(parts) > 1;
        geometry = json_pack("{s:s,s:O}", "type", cut ? "MultiLineString" : "LineString",
                             "coordinates", cut ? parts : json_array_get(parts, 0));
    }
    json_decref(parts);
    return geometry;
}

static json_t *time_of(const geojson_writer *writer)
{
    if (isnan(writer->time))
        return json_null();
    if (writer->system.calendar == CALENDAR_NONE)
        return json_real(writer->time);
    return json_string(label_time(writer->system.calendar, writer->time).text);
}

ltve_status geojson_add(void *context, const ridge_line *line, ltve_error *error)
{
    geojson_writer *writer = context;
    json_t *feature = json_pack(
        "{s:s,s:{s:s,s:o,s:I,s:f,s:s,s:f},s:o}", "type", "Feature", "properties", "field",
        writer->field, "time", time_of(writer), "time_index", (json_int_t)writer->time_index,
        "length", line->length, "length_units", length_units(writer->system.space), "mean",
        line->mean, "geometry", geometry_of(line, writer->system.space));
    if (!feature)
        return FAIL_MEMORY(error);
    bool written = fputs(writer->features++ ? ",\n" : "\n", writer->stream) >= 0 &&
                   json_dumpf(feature, writer->stream, DUMP_FLAGS) == 0;
    ltve_status status = written ? LTVE_OK : fail_writing(writer, error);
    json_decref(feature);
    return status;
}

ltve_status geojson_commit(geojson_writer *writer, ltve_error *error)
{
    if (fputs("\n]}\n", writer->stream) < 0)
        return fail_writing(writer, error);
    int code = fclose(writer->stream);
    writer->stream = NULL;
    return code == 0 ? staged_commit(&writer->staged, true, error) : fail_writing(writer, error);
}

void geojson_discard(geojson_writer *writer)
{
    if (writer->stream)
        (void)fclose(writer->stream);
    writer->stream = NULL;
    staged_discard(&writer->staged);
}
