"""Read JFLAP's files: automata, grammars and regular expressions, of version 7 and before or of version 8."""

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.automata.jflap.version7 import read_machine
from hdpda.formats.automata.jflap.xml_tree import read_xml
from hdpda.formats.automata.reading import Reading
from hdpda.formats.tokens import as_it_looks, shorten


def read(text: str, reading: Reading) -> list[Automaton]:
    root = read_xml(as_it_looks(text), reading.file)
    if root.tag != "structure":
        problem = f"this XML is not JFLAP's: it starts with <{shorten(root.tag)}>, not with <structure>"
        raise InputError(problem, line=root.line)
    if "type" in root.attributes:
        from hdpda.formats.automata.jflap.version8 import read_structure

        return [read_structure(root, reading)]
    kind = next((element.text.strip() for element in root.descendants("type")), "")
    if kind in ("pda", "fa"):
        return [read_machine(root, kind == "fa", reading)]
    from hdpda.formats.automata.jflap import notations

    if kind == "grammar":
        return [notations.read_grammar(root, reading)]
    if kind == "re":
        expression = next(root.descendants("expression"), root)
        return [notations.read_expression(expression.text.strip("\n\t"), (), expression.line, reading)]
    if not kind:
        raise InputError("<structure> has no <type>; add <type>pda</type> or <type>fa</type>", line=root.line)
    problem = f"JFLAP's type `{shorten(kind)}` is not read; give a `pda`, an `fa`, a `grammar` or an `re`"
    raise InputError(problem, line=root.line)
