"""Materials from a patch antenna's S11 and efficiency, by fitting the field solver."""

from .fit import PatchFit, PatchOptions, fit_patch

__all__ = ["PatchFit", "PatchOptions", "fit_patch"]
