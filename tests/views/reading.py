"""A page as its reader meets it: its words, and its form filled in and sent."""

import re
from html import unescape
from html.parser import HTMLParser


def words(response):
    html = re.sub(r"<script.*?</script>", " ", response.text, flags=re.S)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open = {}, None

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name = attributes.get("name")
        if tag == "input" and (
            attributes.get("type") not in ("radio", "checkbox") or "checked" in attributes
        ):
            self.values[name] = attributes.get("value", "on" if "checked" in attributes else "")
        elif tag in ("select", "textarea"):
            self.open = tag, name
        elif tag == "option" and self.open and ("selected" in attributes or self.open[1] not in self.values):
            self.values[self.open[1]] = attributes["value"]

    def handle_data(self, text):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = text.strip()

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def fields(response):
    """What a browser would send if nothing were changed."""
    parser = _Fields()
    parser.feed(response.text)
    return parser.values


def submit(client, url, **typed):
    page = client.get(url)
    assert page.status_code == 200
    offered = set(re.findall(r'name="([^"]+)"', page.text))
    assert typed.keys() <= offered
    return client.post(url, fields(page) | typed, follow=True)


def error_beside(response, name):
    found = re.search(rf'<ul class="errorlist" id="id_{name}_error">(.*?)</ul>', response.text, flags=re.S)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", found[1])).split()) if found else ""
