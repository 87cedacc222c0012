"""Names for the array types of the numerical code."""

from typing import Any

import numpy as np

# NumPy's stubs lose the dtype in most arithmetic, so these tell the reader more than the checker.
Reals = np.ndarray[Any, Any]
Complexes = np.ndarray[Any, Any]
Mask = np.ndarray[Any, Any]
Indices = np.ndarray[Any, Any]
