"""Working out how a text file is encoded."""

import codecs
import io
from collections.abc import Callable, Iterator, Sequence
from typing import IO

from scoreworth.errors import InputError, quoted
from scoreworth.reading import limits
from scoreworth.reading.notes import Notes

Opener = Callable[[], IO[bytes]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western European first: it wins a tie.
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)]


def blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """A stream in pieces of bounded size."""
    return iter(lambda: stream.read(limits.MEGABYTE), b"")


def find_encoding(opener: Opener, stated: str | None, words: Sequence[str], notes: Notes) -> str:
    """The encoding that a file marks, that the user states, or that fits its bytes.

    `words` are names and labels that the user expects in it, which tell code pages apart.
    """
    with opener() as stream:
        start = stream.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if stated is not None:
        try:
            io.TextIOWrapper(io.BytesIO(), stated)
        except LookupError:
            raise InputError(f"encoding {quoted(stated)} is not known. Try cp1252.") from None
        name = codecs.lookup(stated).name.removesuffix("-sig")
        if marked and not name.startswith(marked):
            raise InputError(f"it is marked as {marked}, not {stated}. Leave encoding out.")
        return marked or name
    if marked:
        return marked
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < max(even, odd) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in start:
        raise InputError(
            "it has zero bytes, so it is not a table in any accepted format, or else it is text "
            "that has been spoilt. Export it again as CSV."
        )
    if _is_utf8(opener):
        return "utf-8"
    page = _code_page(opener, words)
    notes.assumed["encoding"] = page
    notes.readings.append(
        f"The text is not UTF-8, and was read as {page}. If letters look wrong, set encoding."
    )
    return page


def _is_utf8(opener: Opener) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with opener() as stream:
            for block in blocks(stream):
                if not block.isascii() or decoder.getstate()[0]:
                    decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(opener: Opener, words: Sequence[str]) -> str:
    from charset_normalizer import from_bytes

    # Digits and commas say nothing of the language, so only lines with other bytes are judged.
    lines: dict[bytes, None] = {}
    with opener() as stream:
        for block in blocks(stream):
            whole = (block + stream.readline(limits.LINE_BYTES)).splitlines()
            lines.update(dict.fromkeys(line for line in whole if not line.isascii()))
            if len(lines) > 500:
                break
    sample = b"\n".join(list(lines)[:500])
    texts = {}
    for page in _CODE_PAGES:
        try:
            texts[page] = sample.decode(page).casefold()
        except UnicodeDecodeError:
            continue
    if not texts:
        raise InputError("its encoding is not one that is known. Save it as UTF-8 or set encoding.")
    hits = {page: sum(word.casefold() in text for word in words) for page, text in texts.items()}
    pages = [page for page in texts if hits[page] == max(hits.values())]
    fits = from_bytes(sample, cp_isolation=pages)
    best = fits.best()
    if best is None:
        return pages[0]
    western = [fit for fit in fits if "cp1252" in fit.could_be_from_charset]
    return "cp1252" if western and western[0].chaos <= best.chaos + 0.02 else best.encoding
