"""Pictures in Jupyter, which asks the values themselves for them."""

from collections.abc import Callable
from typing import Any, ClassVar


class Displayable:
    _show: ClassVar[Callable[[Any], dict[str, str]]]  # set by the package's root, which may import `report`

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return Displayable._show(self)
