import gzip


def test_plotly_comes_compressed_from_its_package_without_sign_in(client):
    plain = client.get("/static/plotly/plotly.min.js")
    packed = client.get("/static/plotly/plotly.min.js", headers={"Accept-Encoding": "gzip, br"})

    assert packed["Content-Encoding"] == "gzip"
    assert packed["Content-Type"].startswith("text/javascript")
    assert gzip.decompress(packed.getvalue()) == plain.getvalue()
    assert int(packed["Content-Length"]) < int(plain["Content-Length"]) / 2


def test_an_unchanged_font_is_not_sent_again(client):
    first = client.head("/static/fonts/Roboto-Regular.ttf")

    again = client.get("/static/fonts/Roboto-Regular.ttf", headers={"If-None-Match": first["ETag"]})

    assert again.status_code == 304
