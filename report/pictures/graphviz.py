"""Run Graphviz: `dot` from the PATH, or else the copy in the pygraphviz wheel."""

import re
import shutil
import subprocess
import sys
from importlib.util import find_spec

from hdpda.automata.errors import InputError
from hdpda.runtime.extras import missing_extra

# In a process of its own, like `dot`, since the library prints warnings and cannot be interrupted.
_WHEEL = (
    "import sys, pygraphviz; graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode()); "
    "sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog='dot'))"
)


def available() -> bool:
    return shutil.which("dot") is not None or find_spec("pygraphviz") is not None


def require() -> None:
    if not available():
        raise missing_extra("any picture but DOT", "Graphviz", "pictures")


def render(dot: str, format: str) -> bytes:
    require()
    program = shutil.which("dot")
    command = [program, f"-T{format}"] if program else [sys.executable, "-P", "-c", _WHEEL, format]
    result = subprocess.run(command, input=dot.encode(), capture_output=True)
    if result.returncode:
        cause = result.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"Graphviz failed ({cause or result.returncode}); draw fewer states, or write DOT")
    return result.stdout


def svg(dot: str) -> str:
    """Without the prologue, and without the internal names that a browser would show as tooltips."""
    text = render(dot, "svg").decode().replace("\r\n", "\n")
    return re.sub(r"<!--.*?-->\n|<title>.*?</title>\n?", "", text[text.index("<svg") :], flags=re.DOTALL)
