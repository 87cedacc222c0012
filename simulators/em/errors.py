"""The error for input that cannot be used. It lives in the lowest layer so that all above share it."""


class InputError(ValueError):
    """Dimensions, data or settings that cannot be used. The message names the cause."""
