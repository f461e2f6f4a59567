"""A response and its components, with the filter at any values of their parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from weatheryears.components.state_space.kalman import Filter
from weatheryears.components.state_space.parameters import Parameter
from weatheryears.components.state_space.parts import Component, Lags
from weatheryears.components.state_space.system import assemble
from weatheryears.errors import InputError


@dataclass(frozen=True, eq=False)
class Specification:
    response: pd.Series
    components: Sequence[Component]
    hold_back: int = 0

    def __post_init__(self) -> None:
        names = [component.name for component in self.components]
        if len(set(names)) < len(names) or sum(isinstance(c, Lags) for c in self.components) > 1:
            raise InputError(
                f"The components {names} repeat a name or have two sets of lags. Give each its own "
                "name, and all lags as factors of one Lags."
            )
        if not any(p.kind == "variance" and p.fixed != 0 for p in self.parameters.values()):
            raise InputError("No component has a variance above zero. Add an Irregular.")
        if not 0 <= self.hold_back < len(self.response):
            raise InputError(
                f"{self.hold_back} of {len(self.response)} values cannot be held back. Give a "
                "hold_back of 0 or more that leaves some to fit."
            )
        if np.isinf(self.response).any() or not self._scale > 0:
            raise InputError(
                "The response is infinite somewhere, has under three values, or changes by the "
                "same amount at every step. Supply a varying series, with NaN where it is missing."
            )

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return {f"{c.name}.{p.name}": p for c in self.components for p in c.parameters()}

    @cached_property
    def _visible(self) -> pd.Series:
        shown = np.arange(len(self.response)) < len(self.response) - self.hold_back
        return self.response.astype(float).where(shown)

    @cached_property
    def _scale(self) -> float:
        return float(self._visible.dropna().diff().var())

    def labels(self, free_only: bool = False) -> list[str]:
        """The parameters' names, such as "cycle.period"."""
        return [
            key.removesuffix(p.name) + label
            for key, p in self.parameters.items()
            for label in p.labels
            if p.fixed is None or not free_only
        ]

    def filter(self, values: Mapping[str, float]) -> Filter:
        return Filter(assemble(self._visible, self.components, values, self._scale))
