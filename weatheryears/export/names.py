"""Regions' names in places where not every text is safe."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

LONGEST, LONGEST_AREA = 48, 60  # Windows allows 260 characters for a whole path
# Tools that read CSV with pandas take these for a number, a truth value or a missing value.
_NOT_TEXT = re.compile(r"[\d.]+(e-?\d+)?|inf(inity)?|nan?|null|none|true|false", re.IGNORECASE)
_NOT_IN_AREA_IDS = re.compile(r"[^A-Za-z0-9_(),& -]+")
_FORMULA = re.compile(r"['\s]*[=+\-@]")


def _plain(name: str, keep: str) -> str:
    letters = unicodedata.normalize("NFKD", name)
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = re.sub(rf"[^A-Za-z0-9_{re.escape(keep)}-]+", "_", unaccented)
    plain = plain[:LONGEST].lstrip("-. ").rstrip(". ")
    if plain != name:
        plain = plain.strip("_-. ")
    if not plain:
        return f"region_{_mark(name)}"
    return f"region_{plain}" if _NOT_TEXT.fullmatch(plain) else plain


def _mark(name: str) -> str:
    return hashlib.sha256(name.encode()).hexdigest()[:8]


def plain_names(names: Sequence[str], keep: str = "") -> dict[str, str]:
    """Each name in ASCII letters, digits, `_`, `-` and the characters of `keep`.

    Names that would then differ only in case, or not at all, end in a mark made from the name
    itself, so the order of the regions never decides which file is whose. A file's name must put
    something before the result, since Windows reserves such words as CON.
    """
    return _kept_apart({name: _plain(name, keep) for name in names})


def area_name(name: str) -> str:
    """What Antares keeps of an area's name. In lower case it is the id, which names its files."""
    return _NOT_IN_AREA_IDS.sub(" ", name).strip()


def area_names(names: Sequence[str]) -> dict[str, str]:
    """Each `area_name`, unless it is empty, too long for a file's name, or another's too."""
    areas = {name: area_name(name)[:LONGEST_AREA].rstrip() for name in names}
    return _kept_apart({name: area or f"region_{_mark(name)}" for name, area in areas.items()})


def _kept_apart(plain: dict[str, str]) -> dict[str, str]:
    while True:
        count = Counter(text.lower() for text in plain.values())
        alike = [name for name, text in plain.items() if count[text.lower()] > 1]
        if not alike:
            return plain
        altered = [name for name in alike if plain[name] != name]
        plain |= {name: f"{plain[name]}_{_mark(name)}" for name in altered or alike}


def as_csv_text(text: str) -> str:
    """With an apostrophe first if a spreadsheet would take it for a formula, even in quotes."""
    return f"'{text}" if _FORMULA.match(text) else text
