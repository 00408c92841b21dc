#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/text_file.h"
#include "stations/table.h"

static void assert_last_station(const char *text, space_kind space, const char *name, double x,
                                double y)
{
    station_table table;
    ltve_error error;
    if (station_table_parse(text, space, &table, &error) != LTVE_OK)
        fail_msg("%s: %s", text, error.message);
    const station *last = &table.items[table.count - 1];
    if (strcmp(last->name, name) != 0 || fabs(last->x - x) + fabs(last->y - y) > 1e-12)
        fail_msg("%s: '%s' at %.15g, %.15g", text, last->name, last->x, last->y);
    station_table_release(&table);
}

static void tables_are_read_as_people_save_them(void **state)
{
    (void)state;
    static const char *const tables[] = {
        "name,lat,lon\nSea Point,-33.92,-18.5",
        "LONGITUDE , Depth,Station Name,Latitude\r-18.5 ,40, Sea Point ,-33.92\r\x1A",
        ("Latitude and longitude of \"cruise 7\r\n\r\n;;\r\nSite;Lat;Long\r\nSea "
         "Point;-33,92;-18,5;"),
        "sep=;\nid;name;decimalLatitude;decimalLongitude\n7;\"Sea\nPoint\";−33,92;\"-18,5\"\n;;;\n",
        "station\tlat (°S)\tlon [deg W]\nSea Point\t33.92\t18.5\n# B\t1\t2\n",
        "# name,lat,lon\nSea Point,\"-33,92\",=\"-18.5\"\n",
        "name,latitude,longitude\n,degrees_north,degrees_west\nSea Point,-3.392e1,18.5",
        "name,lat,lon\nA,1,2\nlon,lat,name\n-18.5,-33.92,Sea Point",
        "name        lat     lon\nSea Point   -33.92  -18.5\n",
        "# name lat lon\n\"Sea Point\" -33.92 -18.5\n",
        "| Buoy name | name | Y | X |\n| no | Sea Point | -33.92 | -18.5 |",
        "mooring,lat,lon\nSea Point,33°55.2'S,18°30'W",
        "name,lat,lon\nSea Point,33°55'12\"S,18º 30′ 00″ W",
        "name,lat,lon\nSea Point,\"33°55'12\"\"S\",W 018 30.0",
        "name;lat (deg min);lon\nSea Point;S33 55,2;-18:30",
        "name,lat,lon\nSea Point,33d55m12s S,18-30 west",
        "name,lat,lon\nSea Point,33°55’12’’s,'-18.5°E",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        assert_last_station(tables[i], SPACE_SPHERE, "Sea Point", -18.5, -33.92);
    assert_last_station("lat,lon\n1,2\n-0 30,350", SPACE_SPHERE, "2", 350, -0.5);
    assert_last_station("name;x (m);y (km)\na;1500;2,125", SPACE_KILOMETRES, "a", 1.5, 2.125);
}

static void a_doubt_is_refused_by_line_and_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"A,-33.9,18.5", "no line says which column"},
        {"title\nname,lat,lon\n", "line 2: no station"},
        {"name,lat,lon\n\nA,-33,92,18,5", "line 3: it has 5 cells under 3 headings; quote"},
        {"name lat lon\nSea Point -33 18", "line 2: it has 4 cells"},
        {"name,lat,lon,latitude\nA,1,2,3", "line 1: 'lat' and 'latitude'"},
        {"name,lat_deg,lat_min,lon_deg,lon_min\nA,33,55,18,30", "line 1: the column 'lat_min'"},
        {"name,lat,N/S,lon,E/W\nA,33,S,18,E", "line 1: the column 'N/S'"},
        {"name,lat,min,lon,min\nA,33,5,18,3", "line 1: the column 'min'"},
        {"name,lat (deg min),lon\nA,33.55,18", "may be those"},
        {"name,lat,lon\nA,-33°S,18", "line 2: the latitude '-33°S': it has both a minus and S"},
        {"name,lat,lon (W)\nA,33,-18", "a minus and W in its heading"},
        {"name,lat,lon\nA,18 E,33 S", "swapped"},
        {"name,lat,lon\nA,151,-33", "swapped"},
        {"name,lat,lon\nA,33,1830.5", "beyond 360"},
        {"name,lat,lon\nA,33 61,18", "60 or more"},
        {"name,lat,lon\nA,33.5 10,18", "not a position"},
        {"name,lat,lon\nA,33°10\",18", "not a position"},
        {"name,lat,lon\nA,33,18 O", "Ost or Ouest"},
        {"name,lat,lon\nA,nan,18", "not a position"},
        {"name,lat,lon\n\"A\nB\",1,2\nC,,2", "line 4: the latitude '': it is empty"},
        {"name,lat,lon\nA,1,2\n\"B,1,2\nC,1,2", "line 3: a quotation mark"},
        {"name,lat,lon\nA,1,2\nB,1,2\nA,3,4", "line 4: the name 'A' is on line 2"},
        {"name,lat,lon\n#1,1,2", "line 2: it may be a comment"},
        {"name,x (km),y (km)\nA,1,2", "gives a length"},
        {"PLANE\nname,lat,lon\nA,1,2", "give x and y"},
        {"PLANE\nname;x;y\nA;1.250;2", "decimals or thousands"},
        {"PLANE\nname\tx\ty\nA\t1,250\t2", "decimals or thousands"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        station_table table;
        ltve_error error = {0};
        space_kind space = cases[i][0][0] == 'P' ? SPACE_METRES : SPACE_SPHERE;
        if (station_table_parse(cases[i][0], space, &table, &error) != LTVE_BAD_INPUT ||
            !strstr(error.message, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], error.message);
        station_table_release(&table);
    }
}

static void assert_decoded(const char *bytes, size_t length, const char *expected)
{
    char *text = NULL;
    ltve_error error;
    assert_int_equal(text_decode(bytes, length, &text, &error), LTVE_OK);
    assert_string_equal(text, expected);
    free(text);
}

#define ASSERT_DECODED(bytes, expected) assert_decoded(bytes, sizeof(bytes) - 1, expected)

static void every_encoding_becomes_utf8(void **state)
{
    (void)state;
    ASSERT_DECODED("\xEF\xBB\xBFÎle 3°5’", "Île 3°5’");
    ASSERT_DECODED("\xCEle 3\xB0 5\x92", "Île 3° 5’");
    ASSERT_DECODED("Île \x80\x80\x80\x81\xB0", "Île €€€?°");
    ASSERT_DECODED("\xFF\xFE\xCE\0l\0\x19\x20", "Îl’");
    ASSERT_DECODED("\0a\0\xB0", "a°");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_are_read_as_people_save_them),
        cmocka_unit_test(a_doubt_is_refused_by_line_and_cause),
        cmocka_unit_test(every_encoding_becomes_utf8),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
