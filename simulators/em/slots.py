"""The capacitance of a strip between two grounds in its own plane, all without thickness, on a slab.

Galerkin's method for the field in the slots, in Chebyshev polynomials that have the edges' singularity. Conformal
mapping, as in scikit-rf's `CPW`, takes the slab's faces for magnetic walls, and on thin cloth misses a fifth of the
slab's effect.
"""

import numpy as np

from .arrays import Reals

_ORDERS = np.arange(8)
_ANGLES = np.pi * (np.arange(48) + 0.5) / 48
_BASIS = np.cos(np.outer(_ORDERS, _ANGLES)) / len(_ANGLES)  # with the weights of Gauss and Chebyshev
_SELF = np.diag(np.r_[np.log(2), 0.5 / _ORDERS[1:]])  # of −ln|u − u′| over one slot


def slot_capacitances(width: float, gap: float, height: float, backed: bool, permittivities: Reals) -> Reals:
    """Per metre and over ε0, for each permittivity of the slab."""
    places = (width + gap + gap * np.cos(_ANGLES)) / 2
    in_half_space = 2 * (_SELF + _BASIS @ np.log(2 * np.add.outer(places, places) / gap) @ _BASIS.T)
    # What the slab's lower face changes dies out as exp(−2·k·h).
    step = 0.2 / (width / 2 + gap + height)
    wavenumbers = np.arange(step / 2, 6 / height, step)
    spectra = 2 * _BASIS @ np.sin(np.outer(places, wavenumbers))
    slab, depth = np.asarray(permittivities)[:, None], np.tanh(wavenumbers * height)
    below = slab / depth if backed else slab * (1 + slab * depth) / (slab + depth)
    lower_face = (spectra * ((below - slab) * step / wavenumbers)[:, None]) @ spectra.T
    # Only the first polynomial has a voltage across the slot.
    return 1 / (np.pi * np.linalg.inv((1 + slab[:, None]) * in_half_space + lower_face)[:, 0, 0])
