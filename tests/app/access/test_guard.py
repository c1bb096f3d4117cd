"""Who gets in. Requests go through Flask's test client, so no name here is ever looked up."""

import re

import pytest

from app.access.rate_limit import LoginRateLimit
from app.settings import Settings
from solver.errors import InputError
from tests.app.support import LOG, add_study

PAGE = {"Accept": "text/html"}
PASSWORD = "correct hørse"
ELSEWHERE = {"REMOTE_ADDR": "192.0.2.7"}


def sign_in(client, password=PASSWORD, to="/login", **more):
    return client.post(to, data={"password": password, "name": "Åse"}, **more)


def new_study(client, **more):
    return client.post("/api/studies?name=study.yaml", data="name: Ship", **more)


def test_the_default_is_loopback_and_any_other_address_needs_a_choice(make_server):
    assert Settings().host == "127.0.0.1"
    for host in ("0.0.0.0", "::", "192.0.2.1", "office.example"):
        with pytest.raises(InputError, match=r"KEELWATT_PASSWORD.*PROXY_USER_HEADER.*--no-login"):
            make_server(host=host)
    assert new_study(make_server(host="0.0.0.0", no_login=True).test_client()).status_code == 200


@pytest.mark.parametrize("login", [{"password": PASSWORD}, {"proxy_user_header": "X-User"}])
def test_every_route_but_the_health_check_is_guarded(make_server, login):
    server = make_server(dashboard=True, **login)
    study_id = add_study(server.extensions["keelwatt"].store)
    client, let_in, tried = server.test_client(), set(), set()
    for rule in server.url_map.iter_rules():
        path = re.sub("<[^>]+>", study_id, rule.rule)
        for method in rule.methods:
            tried.add(rule.rule)
            if client.open(path, method=method).status_code != 401:
                let_in.add(rule.rule)
    assert let_in == {"/healthz"} | ({"/login"} if "password" in login else set())
    assert {"/_dash-update-component", "/api/studies/<study_id>/archive"} <= tried
    for path in ("/assets/base.css", "/healthz/../assets/base.css", "/healthz/x"):
        assert client.get(path).status_code == 401


def test_signing_in_leads_to_the_page_that_was_asked_for_and_names_the_editor(make_server):
    server = make_server(password=PASSWORD)
    client = server.test_client()
    login = client.get("/study/abc?step=plant", headers=PAGE).location
    assert sign_in(client, "wrong", login).status_code == 401
    assert new_study(client).status_code == 401
    answer = sign_in(client, to=login)
    assert answer.location == "/study/abc?step=plant"
    assert {"HttpOnly", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))
    study_id = new_study(client).json["study_id"]
    assert server.extensions["keelwatt"].store.get(study_id).updated_by == "Åse"
    client.get("/logout")
    assert new_study(client).status_code == 401


@pytest.mark.parametrize("onward", ["//other.example", "https://other.example", "\\other.example"])
def test_signing_in_never_leads_to_another_site(make_server, onward):
    client = make_server(password=PASSWORD).test_client()
    assert sign_in(client, query_string={"next": onward}).location == "/"


def test_a_typed_name_stays_text(make_server):
    client = make_server(password=PASSWORD).test_client()
    assert "<b>" not in client.post("/login", data={"password": "", "name": '"><b>'}).text


def test_a_login_outlasts_a_restart_but_not_a_new_password(make_server):
    client = make_server(password=PASSWORD).test_client()
    sign_in(client)
    for password, status in ((PASSWORD, 200), ("another", 401)):
        later = make_server(password=password).test_client()
        later.set_cookie("keelwatt", client.get_cookie("keelwatt").value)
        assert new_study(later).status_code == status


def test_each_wrong_guess_doubles_the_wait():
    now = [0.0]
    guesses, waits = LoginRateLimit(lambda: now[0]), []
    for _ in range(13):
        waits.append(guesses.attempt("a", right=False))
        if waits[-1]:
            assert guesses.attempt("a", right=True) == waits[-1]
            assert guesses.attempt("b", right=True) == 0
            now[0] += waits[-1]
            assert guesses.attempt("a", right=False) == 0
    assert waits == [0, 0, 0, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]


def test_guesses_from_many_addresses_are_slowed_together():
    guesses = LoginRateLimit(lambda: 0.0)
    assert [guesses.attempt(str(n), right=False) for n in range(61)] == [0] * 60 + [60]


def test_a_guesser_cannot_pose_as_another_address(make_server, monkeypatch):
    monkeypatch.setattr("app.access.login.LoginRateLimit", lambda: LoginRateLimit(lambda: 0.0))
    client = make_server(password=PASSWORD, trusted_proxies="10.0.0.1").test_client()

    def guess(sender, forwarded, password="wrong"):
        more = {"environ_base": {"REMOTE_ADDR": sender}, "headers": {"X-Forwarded-For": forwarded}}
        return sign_in(client, password, **more)

    statuses = [guess("192.0.2.7", f"198.51.100.{n}").status_code for n in range(4)]
    assert statuses == [401, 401, 401, 429]
    slowed = guess("10.0.0.1", "198.51.100.1, 192.0.2.7", PASSWORD)
    assert (slowed.status_code, slowed.headers["Retry-After"]) == (429, "2")
    assert guess("10.0.0.1", "192.0.2.8", PASSWORD).status_code == 303


def test_only_a_trusted_proxy_may_name_the_user(make_server):
    user = {"X-User": "Åse".encode().decode("latin-1")}
    server = make_server(host="0.0.0.0", proxy_user_header="X-User")
    client = server.test_client()
    assert new_study(client, headers=user, environ_base=ELSEWHERE).status_code == 401
    assert new_study(client, headers={"X-User": " "}).status_code == 401
    study_id = new_study(client, headers=user).json["study_id"]
    assert server.extensions["keelwatt"].store.get(study_id).updated_by == "Åse"

    client = make_server(proxy_user_header="X-User", trusted_proxies="192.0.2.0/24").test_client()
    assert new_study(client, headers=user, environ_base=ELSEWHERE).status_code == 200
    assert new_study(client, headers=user).status_code == 401


@pytest.mark.parametrize(
    ("settings", "host", "status"),
    [
        ({}, "localhost:8050", 200),
        ({}, "[::1]:8050", 200),
        ({}, "other.example", 400),
        ({}, "localhost.other.example", 400),
        ({}, "other.example@localhost", 400),
        ({"allowed_hosts": "office.example"}, "Office.example:443", 200),
        ({"host": "0.0.0.0", "no_login": True}, "192.0.2.1:8050", 200),
        ({"host": "0.0.0.0", "no_login": True}, "other.example", 400),
    ],
)
def test_foreign_hosts_are_refused(make_server, settings, host, status):
    client = make_server(**settings).test_client()
    assert new_study(client, environ_overrides={"HTTP_HOST": host}).status_code == status


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site", "Origin": "http://localhost"}, 403),
        ({"Origin": "http://other.example", "X-Forwarded-Host": "other.example"}, 403),
    ],
)
def test_foreign_origins_are_refused(make_server, headers, status):
    assert new_study(make_server().test_client(), headers=headers).status_code == status


def test_another_site_may_link_but_not_embed(make_server):
    server = make_server()
    path = f"/api/studies/{add_study(server.extensions['keelwatt'].store)}/archive"

    def fetch(as_what):
        headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": as_what}
        return server.test_client().get(path, headers=headers, buffered=True)

    statuses = [fetch(as_what).status_code for as_what in ("document", "iframe", "script")]
    assert statuses == [200, 403, 403]
    assert "frame-ancestors 'none'" in fetch("document").headers["Content-Security-Policy"]
    assert fetch("document").cache_control.private


@pytest.mark.parametrize("passed_on", ["/tools/keelwatt", ""])
def test_behind_a_proxy_that_keeps_or_strips_the_prefix(make_server, passed_on):
    client = make_server(
        password=PASSWORD,
        url_prefix="tools/keelwatt",
        allowed_hosts="office.example",
        trusted_proxies="127.0.0.1",
    ).test_client(use_cookies=False)
    proxy = {
        "X-Forwarded-Host": "office.example",
        "X-Forwarded-Proto": "https",
        "Origin": "https://office.example",
    }
    assert client.get(f"{passed_on}/", headers=PAGE | proxy).location == "/tools/keelwatt/login"
    answer = sign_in(client, to=f"{passed_on}/login", headers=proxy)
    assert answer.location == "/tools/keelwatt/"
    cookie, *flags = answer.headers["Set-Cookie"].split("; ")
    assert {"Secure", "Path=/tools/keelwatt"} <= set(flags)
    upload = f"{passed_on}/api/studies?name=trip.csv"
    assert client.post(upload, data=LOG, headers=proxy | {"Cookie": cookie}).status_code == 200
