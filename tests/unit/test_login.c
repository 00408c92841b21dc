/* Who gets credentials. Addresses are only parsed here: nothing is contacted. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "fetch/http/login.h"

static host_role role_of(const char *hosts, const char *url)
{
    earthdata_login login = {.hosts = hosts};
    address target;
    host_role role = HOST_OTHER;
    ltve_error error;
    assert_int_equal(address_parse(url, &target, &error), LTVE_OK);
    assert_int_equal(login_role(&login, &target, &role, &error), LTVE_OK);
    address_release(&target);
    return role;
}

static void hosts_and_ports_match_whole(void **state)
{
    (void)state;
    const char *hosts = "127.0.0.1:80, LocalHost,[::1]:8443";
    assert_int_equal(role_of(hosts, "http://127.0.0.1/a.nc"), HOST_DATA);
    assert_int_equal(role_of(hosts, "http://localhost:9/oauth/authorize"), HOST_LOGIN);
    assert_int_equal(role_of(hosts, "https://[::1]:8443/a.nc?/oauth/"), HOST_DATA);
    assert_int_equal(role_of(hosts, "http://127.0.0.1:8/a.nc"), HOST_OTHER);
    assert_int_equal(role_of(hosts, "http://127.0.0.1:8080/oauth/authorize"), HOST_OTHER);
    assert_int_equal(role_of(hosts, "http://127.0.0.10/a.nc"), HOST_OTHER);
    assert_int_equal(role_of(hosts, "http://localhost@127.0.0.2/a.nc"), HOST_OTHER);
    assert_int_equal(role_of("127.0.0.10", "http://127.0.0.1/a.nc"), HOST_OTHER);
}

static void plain_http_carries_credentials_only_to_loopback(void **state)
{
    (void)state;
    earthdata_login login = {.hosts = "127.0.0.1"};
    address remote = {.host = "127.0.0.1", .port = "80", .path = "/a.nc", .loopback = false};
    host_role role = HOST_DATA;
    ltve_error error;
    assert_int_equal(login_role(&login, &remote, &role, &error), LTVE_NETWORK);
    assert_non_null(strstr(error.message, "plain http"));
    assert_int_equal(role, HOST_OTHER);

    login.hosts = "127.0.0.2";
    assert_int_equal(login_role(&login, &remote, &role, &error), LTVE_OK);
    remote.has_user = true;
    assert_int_equal(login_role(&login, &remote, &role, &error), LTVE_NETWORK);
    remote.secure = true;
    assert_int_equal(login_role(&login, &remote, &role, &error), LTVE_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hosts_and_ports_match_whole),
        cmocka_unit_test(plain_http_carries_credentials_only_to_loopback),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
