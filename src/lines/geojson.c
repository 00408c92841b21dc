#include "lines/geojson.h"

#include <errno.h>
#include <stdlib.h>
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
static bool add_parts(json_t *parts, const plane_point *points, size_t count, bool sphere)
{
    double shift = sphere ? 360 * floor((points[0].x + 180) / 360) : 0;
    bool added = begin_part(parts) && add_position(parts, points[0].x - shift, points[0].y);
    for (size_t i = 1; added && i < count; i++) {
        plane_point from = points[i - 1], to = points[i];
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

/* Releases `parts`. */
static json_t *geometry_of(json_t *parts, bool whole, const char *single, const char *multiple)
{
    bool cut = json_array_size(parts) > 1;
    json_t *geometry = whole ? json_pack("{s:s,s:O}", "type", cut ? multiple : single,
                                         "coordinates", cut ? parts : json_array_get(parts, 0))
                             : NULL;
    json_decref(parts);
    return geometry;
}

json_t *geojson_line(const plane_point *points, size_t count, space_kind space)
{
    json_t *parts = json_array();
    return geometry_of(parts, add_parts(parts, points, count, space == SPACE_SPHERE), "LineString",
                       "MultiLineString");
}

static bool add_ring(json_t *parts, const polygon *ring, double shift)
{
    if (ring->count < 3)
        return true;
    json_t *rings = json_pack("[[]]");
    bool added = json_array_append_new(parts, rings) == 0;
    for (size_t i = 0; added && i <= ring->count; i++)
        added = add_position(rings, ring->points[i % ring->count].x - shift,
                             ring->points[i % ring->count].y);
    return added;
}

json_t *geojson_polygon(const polygon *shape, space_kind space)
{
    json_t *parts = json_array();
    double west = INFINITY;
    for (size_t i = 0; i < shape->count; i++)
        west = fmin(west, shape->points[i].x);
    double shift = 360 * floor((west + 180) / 360);
    polygon part = {0};
    bool added = space != SPACE_SPHERE ? add_ring(parts, shape, 0)
                                       : polygon_clip(shape, shift + 180, -1, &part) &&
                                             add_ring(parts, &part, shift) &&
                                             polygon_clip(shape, shift + 180, 1, &part) &&
                                             add_ring(parts, &part, shift + 360);
    free(part.points);
    return geometry_of(parts, added, "Polygon", "MultiPolygon");
}

static json_t *time_of(const geojson_writer *writer)
{
    if (isnan(writer->time))
        return json_null();
    if (writer->system.calendar == CALENDAR_NONE)
        return json_real(writer->time);
    return json_string(label_time(writer->system.calendar, writer->time).text);
}

ltve_status geojson_add(geojson_writer *writer, json_t *properties, json_t *geometry,
                        ltve_error *error)
{
    json_t *feature = json_pack("{s:s,s:{s:s,s:o,s:I,s:s},s:o}", "type", "Feature", "properties",
                                "field", writer->field, "time", time_of(writer), "time_index",
                                (json_int_t)writer->time_index, "length_units",
                                length_units(writer->system.space), "geometry", geometry);
    if (json_object_update_new(json_object_get(feature, "properties"), properties) != 0) {
        json_decref(feature);
        return FAIL_MEMORY(error);
    }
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
