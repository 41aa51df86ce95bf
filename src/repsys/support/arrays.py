"""Names for the array types that kernels pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Indices = NDArray[np.uint32]  # unsigned, so that numba adds no check for negative indices
Signs = NDArray[np.int8]  # +1 or −1, and in some arrays 0 for none
