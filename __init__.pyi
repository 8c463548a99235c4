"""The API as type checkers and editors see it. `__init__.py` imports the same names on first use."""

from hdpda.automata.controllers import Controller
from hdpda.automata.errors import InputError, InternalError
from hdpda.automata.model import Automaton
from hdpda.automata.resolvers import Resolver
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.paper import PaperResult, paper
from hdpda.benchmarks.runner import BenchResults, bench
from hdpda.formats.arenas import load_arena, parse_arena
from hdpda.formats.controllers import load_controller, save_controller
from hdpda.formats.files import dumps, load, load_all, parse, save
from hdpda.formats.foreign import from_aalpy, from_automata_lib
from hdpda.formats.resolvers import load_resolver, save_resolver
from hdpda.questions.answer import Answer
from hdpda.questions.build import build
from hdpda.questions.check import check
from hdpda.questions.check_answer import CheckAnswer
from hdpda.questions.find import FindAnswer, find
from hdpda.questions.games import GameAnswer, game
from hdpda.questions.info import Info, info
from hdpda.questions.languages import LanguageAnswer, empty, equal, subset, universal
from hdpda.questions.minimize import MinimizeAnswer, minimize
from hdpda.questions.prove import ProofAnswer, prove
from hdpda.questions.resolver import ResolverAnswer, find_resolver
from hdpda.questions.rotation import RotationAnswer, prove_rotation
from hdpda.questions.run import RunAnswer, run
from hdpda.questions.synthesize import SynthesisAnswer, synthesize
from hdpda.questions.verify import VerifyAnswer, verify
from hdpda.report.page import html_report
from hdpda.report.pictures import Picture, draw

__version__: str
__all__ = [
    "Answer",
    "Automaton",
    "BenchResults",
    "CheckAnswer",
    "Controller",
    "FindAnswer",
    "GameAnswer",
    "Info",
    "InputError",
    "InternalError",
    "LanguageAnswer",
    "MinimizeAnswer",
    "PaperResult",
    "Picture",
    "ProofAnswer",
    "Resolver",
    "ResolverAnswer",
    "RotationAnswer",
    "RunAnswer",
    "SynthesisAnswer",
    "VerifyAnswer",
    "bench",
    "build",
    "catalogue",
    "check",
    "draw",
    "dumps",
    "empty",
    "equal",
    "find",
    "find_resolver",
    "from_aalpy",
    "from_automata_lib",
    "game",
    "html_report",
    "info",
    "load",
    "load_all",
    "load_arena",
    "load_controller",
    "load_resolver",
    "minimize",
    "paper",
    "parse",
    "parse_arena",
    "prove",
    "prove_rotation",
    "run",
    "save",
    "save_controller",
    "save_resolver",
    "subset",
    "synthesize",
    "universal",
    "verify",
]
