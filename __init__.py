"""A verifier for history-deterministic pushdown automata.

The names below are the API; the sub-packages are not. Each is imported on first use.
"""

from importlib import import_module

__version__ = "0.1.0"

_EXPORTS = {
    "automata.controllers": ("Controller",),
    "automata.errors": ("InputError", "InternalError"),
    "automata.model": ("Automaton",),
    "automata.resolvers": ("Resolver",),
    "benchmarks.catalogue": ("catalogue",),
    "benchmarks.paper": ("PaperResult", "paper"),
    "benchmarks.runner": ("BenchResults", "bench"),
    "formats.arenas": ("load_arena", "parse_arena"),
    "formats.controllers": ("load_controller", "save_controller"),
    "formats.files": ("dumps", "load", "load_all", "parse", "save"),
    "formats.foreign": ("from_aalpy", "from_automata_lib"),
    "formats.resolvers": ("load_resolver", "save_resolver"),
    "questions.answer": ("Answer",),
    "questions.build": ("build",),
    "questions.check": ("check",),
    "questions.check_answer": ("CheckAnswer",),
    "questions.find": ("FindAnswer", "find"),
    "questions.games": ("GameAnswer", "game"),
    "questions.info": ("Info", "info"),
    "questions.languages": ("LanguageAnswer", "empty", "equal", "subset", "universal"),
    "questions.minimize": ("MinimizeAnswer", "minimize"),
    "questions.prove": ("ProofAnswer", "prove"),
    "questions.resolver": ("ResolverAnswer", "find_resolver"),
    "questions.rotation": ("RotationAnswer", "prove_rotation"),
    "questions.run": ("RunAnswer", "run"),
    "questions.synthesize": ("SynthesisAnswer", "synthesize"),
    "questions.verify": ("VerifyAnswer", "verify"),
    "report.page": ("html_report",),
    "report.pictures": ("Picture", "draw"),
}
_HOME = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> object:
    if name not in _HOME:
        raise AttributeError(f"module 'hdpda' has no attribute {name!r}")
    return getattr(import_module(f"hdpda.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
