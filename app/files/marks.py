"""What a file's comments say about where its data came from."""

import re

from skrf import Network

SIMULATED_MARK = "SIMULATED: these data were not measured"
UNCORRECTED_MARK = "Correction: OFF"
INCOMPLETE_MARK = "INCOMPLETE: a parameter or a phase that was not saved is written as zero"

# A mark counts only at the start of a comment, where a user's text ("Sample: ...") never stands.
_COMMENT_START = r'^[ \t"]*[!#%]:?[ \t]*'
_KEYSIGHT_OFF = r"(?:correction:[ \t]*)?S[0-9]{2}\(off\)|(?:freq[ \t]+)?(?:S[0-9]{2}:\S+[ \t]+)*S[0-9]{2}:\w+\(off\)"
_PATTERNS = {
    SIMULATED_MARK: _COMMENT_START + re.escape(SIMULATED_MARK),
    INCOMPLETE_MARK: _COMMENT_START + re.escape(INCOMPLETE_MARK),
    UNCORRECTED_MARK: _COMMENT_START
    + rf"(?:(?:rf\.)?correction1?[:.]?[ \t]*off\b|RAW: before the correction|{_KEYSIGHT_OFF})",
}


def marks_in(text: str) -> list[str]:
    """In a file's text, in any of their spellings."""
    return [mark for mark, pattern in _PATTERNS.items() if re.search(pattern, text, re.IGNORECASE | re.MULTILINE)]


def marks_of(network: Network) -> list[str]:
    """The reader leaves them in the network's comments, one a line."""
    return [mark for mark in _PATTERNS if mark in (network.comments or "").split("\n")]


def is_simulated(network: Network) -> bool:
    """Whether the file from which `read_trace` read this network said that its data are simulated."""
    return SIMULATED_MARK in marks_of(network)


def is_uncorrected(network: Network) -> bool:
    """Whether the file said that correction was off. Many uncorrected files do not say so."""
    return UNCORRECTED_MARK in marks_of(network)
