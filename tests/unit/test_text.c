#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "base/text.h"

static void a_buffer_grows(void **state)
{
    (void)state;
    text_buffer text = {0};
    assert_string_equal(text_of(&text), "");
    for (int i = 0; i < 1000; i++)
        text_append(&text, "%03d,", i);
    assert_int_equal(strlen(text_of(&text)), 4000);
    assert_string_equal(text_of(&text) + 3992, "998,999,");
    text_release(&text);
}

static void sizes_and_lengths_take_a_fitting_unit(void **state)
{
    (void)state;
    assert_string_equal(label_bytes(999).text, "999 bytes");
    assert_string_equal(label_bytes(999900).text, "1 MB");
    assert_string_equal(label_bytes(12.5e9).text, "12.5 GB");
    assert_string_equal(label_seconds(90).text, "90 s");
    assert_string_equal(label_seconds(1800).text, "30 min");
    assert_string_equal(label_seconds(-21600).text, "-6 h");
    assert_string_equal(label_seconds(129600).text, "1.5 d");
}

static void an_error_stays_one_line(void **state)
{
    (void)state;
    ltve_error error;
    error_set(&error, LTVE_IO, "%s", "two\nlines\033[0m");
    assert_int_equal(error_prefix(&error, "%s", "\u00e9t\u00e9.nc"), LTVE_IO);
    assert_string_equal(error.message, "\u00e9t\u00e9.nc: two lines [0m");
}

static void the_nearest_name_is_suggested(void **state)
{
    (void)state;
    static const char *const choices[] = {"--start", "--step", "--spacing", "--allow-gaps"};
    static const char *const cases[][2] = {{"--strat", "mean '--start'"},
                                           {"-step", "mean '--step'"},
                                           {"--SPACNG", "mean '--spacing'"},
                                           {"--gaps", "mean '--allow-gaps'"},
                                           {"--colour", "choose from --start, --step, --spacing"},
                                           {"", "choose from"}};
    ltve_error error;
    size_t index = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(
            choose_name("option", cases[i][0], choices, COUNT_OF(choices), &index, &error),
            LTVE_USAGE);
        assert_non_null(strstr(error.message, cases[i][1]));
    }
    assert_int_equal(choose_name("option", "--STEP", choices, COUNT_OF(choices), &index, &error),
                     LTVE_OK);
    assert_int_equal(index, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_buffer_grows),
        cmocka_unit_test(sizes_and_lengths_take_a_fitting_unit),
        cmocka_unit_test(an_error_stays_one_line),
        cmocka_unit_test(the_nearest_name_is_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
