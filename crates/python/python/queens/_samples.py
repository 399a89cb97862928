"""The array that `sample` returns."""

from typing import Any, Literal, SupportsIndex

import numpy as np
from numpy.typing import NDArray

HOW = {
    "exact": "drawn exactly",
    "chain": "uniform as far as a Markov chain has mixed",
    "smc": "uniform as far as a pilot has bounded the populations' weights",
}


class Samples(np.ndarray[tuple[int, ...], np.dtype[np.int64]]):
    """The columns of one solution in each row. `drawn_by` says how they were drawn."""

    drawn_by: Literal["exact", "chain", "smc"] | None = None

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # What is computed from samples is a plain array or number.
        return array[()] if array.ndim == 0 else np.asarray(array)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return samples, (np.asarray(self), self.drawn_by)

    def __repr__(self) -> str:
        how = f"  # {HOW[self.drawn_by]}" if self.drawn_by else ""
        return repr(np.asarray(self)) + how


def samples(
    columns: NDArray[np.int64], drawn_by: Literal["exact", "chain", "smc"] | None
) -> Samples:
    array = columns.view(Samples)
    array.drawn_by = drawn_by
    return array
