"""Reading the number of a Grid Code provision, as people write it (EVENT-4)."""

import re

_CITATION = re.compile(r"[A-Z]{2,3}\.?\d+(\.[\dA-Z]+)+(\(\w+\)|[A-Z]+)*\.?")
_PART = re.compile(r"\d+|[A-Z]+")
_PARAGRAPH = re.compile(r"\d+|[A-Z]|[IVX]+")
_ROMAN = re.compile(r"[IVX]+")
_REMARK = re.compile(r"[-–:,]?\(?(EMERGENCY(INSTRUCTIONS?)?|BLACKSTART|SYSTEMRESTORATION)\)?$")
# Word turns (e) and (c) into these as they are typed.
_AUTOCORRECTED = str.maketrans({"€": "(E)", "©": "(C)"})


def provision_among(written: str, known: list[str]) -> str | None:
    """Return the narrowest `known` provision that is, or contains, the one written.

    Return "" if it is some other provision, and None if it cannot be read with certainty.
    """
    text = "".join(written.upper().translate(_AUTOCORRECTED).split()).removeprefix("GRIDCODE")
    text = _REMARK.sub("", text)
    parts = _PART.findall(text)
    for provision in sorted(known, key=len, reverse=True):
        own = _PART.findall(provision.upper())
        # With a paragraph's letters to go by, a stray or missing mark leaves no doubt.
        if "(" in provision and "".join(parts) == "".join(own):
            return provision
        *above, last = own
        beside = parts[len(above) :] if parts[: len(above)] == above else []
        if beside and _ROMAN.fullmatch(last) and not _ROMAN.fullmatch(beside[0]):
            return None  # (1) or (l) may be a slip for (i)
        if parts[: len(own)] == own:
            is_plain = _CITATION.fullmatch(text) and all(map(_PARAGRAPH.fullmatch, parts[1:]))
            return provision if is_plain else None
    return "" if _CITATION.fullmatch(text) else None
