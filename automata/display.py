"""Pictures in Jupyter, which asks the values themselves for them."""

from importlib import import_module


class Displayable:
    """Binds late: the one place where a lower layer reaches `report`, and only a notebook calls it."""

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        bundle: dict[str, str] = import_module("hdpda.report.notebook").mime_bundle(self)
        return bundle
