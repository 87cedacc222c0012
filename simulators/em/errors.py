"""The error for input that cannot be used. It lives in the lowest layer so that all above share it."""

import math


class InputError(ValueError):
    """Dimensions, data or settings that cannot be used. The message names the cause."""


def require_positive(name: str, value: float) -> None:
    if not (math.isfinite(value) and value > 0):
        raise InputError(f"The {name} must be a number above zero.")


def require_at_least(name: str, value: float, least: float) -> None:
    if not (math.isfinite(value) and value >= least):
        raise InputError(f"The {name} must be {least:g} or more.")
