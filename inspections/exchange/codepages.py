"""The encoding of a text file.

Statistical detectors misjudge a table that is all ASCII but for a site's name, so a legacy code page
is chosen by which one turns the most words into words of a single alphabet.
"""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
WESTERN = ("äöüß", "àâçéèêëîïôùûœ", "áéíóúñü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé", "áðéíóúýþæö")
# In order of preference, each with the letters beyond ASCII of the languages written in it.
CODE_PAGES = {
    "cp1252": WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґўђјљњћџ",),
    "cp1254": ("çğıi̇öşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",),
    "cp850": WESTERN,
    "mac_roman": WESTERN,
}
ASKED_FOR = ("cp932", "gbk", "cp950", "cp949")  # East Asian, which no alphabet tells apart
NOT_LATIN = {"cp1251", "cp1253"}
SIGNS = set("\xa0°µ€£§±×½¼¾²№«»–—‘’“”„…•")
WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
RUN = re.compile(rb"[\x40-\xff]+")  # the second byte of an East Asian character may be any of these
EAST_ASIAN_WORD = re.compile("(?<![a-z])[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7a3]{2,}(?![a-z])")


def unicode_encoding(path: Path) -> str | None:
    """The Unicode encoding that the file marks or obeys throughout, if any."""
    with path.open("rb") as file:
        chunk = file.read(1 << 20)
        for mark, encoding in MARKS:
            if chunk.startswith(mark):
                return encoding
        even, odd = chunk[0:2000:2].count(0), chunk[1:2000:2].count(0)
        if max(even, odd) > len(chunk[:2000]) // 8:
            return "utf-16-le" if odd > even else "utf-16-be"
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while chunk:
                decoder.decode(chunk)
                chunk = file.read(1 << 20)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return None
    return "utf-8"


def likeliest_code_page(path: Path, names: Iterable[str]) -> tuple[str, str]:
    """The code page, and a word as it reads in it, for the user to check. Empty if none fits.

    Words of the `names` that the fleet already has outweigh all others.
    """
    runs: set[bytes] = set()
    with path.open("rb") as file:
        while len(runs) < 500 and (chunk := file.read(1 << 16) + file.readline(1 << 16)):
            if not chunk.isascii():
                runs.update(run for run in RUN.findall(chunk) if not run.isascii())
    words = {word[:40] for run in runs for word in WORD.findall(run) if not word.isascii()}
    known = {word for name in names for word in re.findall(r"[^\W\d]+", name.casefold())}

    def fit(page: str) -> tuple[int, int]:
        recognised = sum(word.decode(page, "replace").casefold() in known for word in words)
        return recognised, sum(len(word) for word in words if _is_word(word, page))

    best = max(CODE_PAGES, key=fit)
    size = sum(map(len, words))
    if 2 * sum(len(word) for word in words if "\ufffd" not in word.decode("utf-8", "replace")) >= size:
        return "utf-8", ""  # with a stray byte, which reading will report
    if not fit(best)[0] and 2 * fit(best)[1] < size and size > 8:
        return "", ""
    if not fit(best)[0] and not all(_is_plain_word(word, best) for word in words) and _is_east_asian(runs):
        return "", ""
    return best, max(sorted(words), key=len, default=b"").decode(best, "replace")


def _is_east_asian(runs: set[bytes]) -> bool:
    texts = (b" ".join(runs).decode(page, "replace") for page in ASKED_FOR)
    return any("\ufffd" not in text and EAST_ASIAN_WORD.search(text) for text in texts)


def _is_plain_word(raw: bytes, code_page: str) -> bool:
    """East Asian text can pass `_is_word` too, but seldom without signs or capitals amid its letters."""
    word = raw.decode(code_page, "replace").strip("".join(SIGNS) + "ºª")
    cased = word.istitle() or word.islower() or word.isupper()
    return len(word) < 2 or (word.isalpha() and cased and _is_word(raw, code_page))


def _is_word(raw: bytes, code_page: str) -> bool:
    word = raw.decode(code_page, "replace").strip("".join(SIGNS))
    word = word.replace("’", "").replace("\xa0", "").replace("–", "")
    foreign = [char for char in word if not char.isascii()]
    if not foreign:
        return True
    if code_page in NOT_LATIN:
        if len(foreign) < len(word) or not (word.islower() or word.istitle() or word.isupper()):
            return False
    elif len(foreign) == len(word) > 2:
        return False
    letters = set("".join(foreign).lower())
    return any(letters <= set(alphabet) for alphabet in CODE_PAGES[code_page])
