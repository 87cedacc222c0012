"""Text made fit for a stream: no control characters, and symbols spelled out where it cannot encode them."""

import codecs
import io
import re
import sys
import unicodedata

_SPELL_OUT = "loomwave-spell-out"
_SPELLINGS = {
    **{"ε": "e", "δ": "d", "Ω": "Ohm", "µ": "u", "μ": "u", "°": "deg", "Ø": "dia.", "√": "sqrt ", "∠": "angle"},
    **{"−": "-", "–": "-", "±": "+/-", "×": "x", "·": "*", "≥": ">=", "≤": "<=", "→": "->", "←": "<-"},
    **{"²": "^2", "⁻": "^-", "⚠": "!", "✓": "ok", "✕": "x"},
}


def spell_out_in_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def harmless(text: str) -> str:
    """With spaces for what a terminal would obey, or would turn the text round by."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)


def as_printed(text: str, encoding: str) -> str:
    """For a table, whose columns are measured before they reach the stream."""
    return harmless(text).encode(encoding, _SPELL_OUT).decode(encoding)


def _spelling(symbol: str) -> str:
    if symbol in _SPELLINGS:
        return _SPELLINGS[symbol]
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        letter = name.partition(" LETTER ")[2].partition(" WITH")[0] or name
        return letter.capitalize() if symbol.isupper() else letter.lower()
    without_accents = unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode()
    return without_accents or symbol.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELL_OUT, _spell_out)
