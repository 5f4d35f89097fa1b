def test_pages_forbid_inline_and_foreign_scripts_and_framing(client, db):
    policy = client.get("/accounts/login/")["Content-Security-Policy"].split("; ")

    assert {"script-src 'self'", "frame-ancestors 'none'", "default-src 'self'"} <= set(policy)


def test_pages_come_compressed(client, db):
    assert client.get("/accounts/login/", headers={"Accept-Encoding": "gzip"})["Content-Encoding"] == "gzip"


def test_a_nul_in_an_address_is_a_bad_request(client, admin):
    client.force_login(admin)

    assert client.get("/people/?q=a%00").status_code == 400
