"""A verifier for history-deterministic pushdown automata.

The names in `__init__.pyi` are the API; the sub-packages are not. Each is imported on first use.
"""

from typing import TYPE_CHECKING

import lazy_loader

from hdpda.automata.display import Displayable
from hdpda.version import __version__ as __version__

if TYPE_CHECKING:
    from hdpda.automata.model import Automaton
    from hdpda.runtime.answer import Answer


def _show(value: "Automaton | Answer") -> dict[str, str]:
    from hdpda.report.pages.notebook import mime_bundle

    return mime_bundle(value)


Displayable._show = staticmethod(_show)
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
del Displayable, lazy_loader
