"""Users' text as part of a file name."""

import re
import unicodedata


def slug(text: str, longest: int = 40) -> str:
    """Lower-case ASCII words between hyphens, whatever the text."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall(r"[a-z0-9]+", plain))[:longest].rstrip("-")
