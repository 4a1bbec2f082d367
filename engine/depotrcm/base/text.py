"""Bytes to text, whatever Windows or a spreadsheet wrote them as."""

import codecs
import io
import locale
import re
from collections import Counter
from itertools import islice

from depotrcm.base.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_CENTRAL = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž", "äöüß")
_WESTERN = ("äöüßé", "àâçéèêëîïôùûüœ", "áéíñóúü", "àèéìòù", "áàâãçéêíóôõú", "åäöé", "åæøé")
# The alphabets that each code page serves, in order of preference where several fit equally well.
_LATIN = {"cp1250": _CENTRAL, "cp1252": _WESTERN, "iso8859-2": _CENTRAL, "cp852": _CENTRAL}
# The first bytes of the characters in everyday use.
_ASIAN = {
    "gb18030": range(0xB0, 0xD8),
    "cp950": range(0xA4, 0xC7),
    "cp932": range(0x81, 0x98),
    "cp949": range(0xB0, 0xC9),
}
_SIGNS = frozenset("\xa0°€£§µ×–—‘’‚“”„…·")
_SAMPLE_LINES, _GOOD_FIT = 3000, 0.7


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """Return the text of the file `name`, and a warning where its code page had to be guessed."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide(data[:2000])
    try:
        return data.decode(known or "utf-8").removeprefix("\ufeff"), ()
    except LookupError:
        raise InputError(
            f"{encoding} is not a known encoding. Try --encoding utf-8, cp1250 or gbk."
        ) from None
    except UnicodeError as error:
        if known and marked != "utf-8-sig":
            place = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
            way_out = "Save it again" if marked else "Name its encoding with --encoding"
            raise InputError(f"{name} is not {known} text{place}. {way_out}.") from None
    if text := _nearly_utf8(data, marked is not None):
        return text, (f"{name} is UTF-8 with a few letters in another encoding. Check the names in it.",)
    for page in _code_pages(data):
        try:
            return data.decode(page), (
                f"{name} does not say how it is encoded, and was read as {page}. "
                "If names look wrong, choose the encoding (--encoding).",
            )
        except UnicodeDecodeError:
            continue
    raise InputError(f"{name} is neither a workbook nor text in a known encoding. Save it as xlsx.")


def _wide(head: bytes) -> str | None:
    """Recognise UTF-16 that has no byte-order mark by the zero halves of its digits and separators."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _nearly_utf8(data: bytes, marked: bool) -> str | None:
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = len(text) - len(text.encode("utf-8", "ignore").decode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    if not marked and sound < 2 * stray:
        return None
    return re.sub(
        "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )


def _code_pages(data: bytes) -> list[str]:
    """Return the likely code pages, best first. Of equals, the system's comes first, and then cp1250."""
    lines = islice((line for line in io.BytesIO(data) if not line.isascii()), _SAMPLE_LINES)
    words = dict.fromkeys(word for line in lines for word in re.findall(rb"[@-~\x80-\xff]+", line[:100_000]))
    sample = b" ".join(word for word in words if not word.isascii())
    system = codecs.lookup(locale.getencoding()).name.replace("gbk", "gb18030")
    fits = {page: round(_fit(sample, page), 2) for page in (*_LATIN, *_ASIAN, "cp1251")}
    ranked = sorted((page for page in fits if fits[page] > 0), key=lambda page: (-fits[page], page != system))
    import charset_normalizer  # It is slow to load, and few files need it.

    if max(fits.values()) < _GOOD_FIT and (other := charset_normalizer.from_bytes(data[:1_000_000]).best()):
        unlike_ours = other.encoding in ("cp1253", "cp1254", "cp1255", "cp1256", "cp1257")
        ranked.insert(0 if unlike_ours and other.coherence > 0.3 else len(ranked), other.encoding)
    return ranked


def _fit(sample: bytes, page: str) -> float:
    """Return the share of the letters beyond ASCII that make sense in one language of the code page."""
    try:
        text = sample.decode(page)
    except UnicodeDecodeError:
        return 0.0
    letters = Counter(letter for letter in text if not letter.isascii())
    if page in _LATIN:
        # Accented letters are mixed with plain ones; four in a row are another script, misread.
        runs = sum(map(len, re.findall(r"[^\x00-\x7f]{5,}|(?<!\S)[^\x00-\x7f]{4}(?!\S)", text)))
        sound = -runs + max(
            sum(count for letter, count in letters.items() if letter.lower() in alphabet or letter in _SIGNS)
            for alphabet in _LATIN[page]
        )
    elif page in _ASIAN:
        sound = -len(
            re.findall(r"[a-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]", text)
        )
        for letter, count in letters.items():
            code = letter.encode(page, "replace")
            usual = code[0] in _ASIAN[page] and (page in ("cp950", "cp932") or code[-1] > 0xA0)
            sound += count * (usual or code[0] in (0xA1, 0xA3))
    else:
        sound = sum(map(len, re.findall(r"\b(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)\b", text)))
    return max(sound, 0.1) / max(letters.total(), 1)
