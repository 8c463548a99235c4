"""Kinds of file that people may take for an automaton of ours. They are asked about after a reader fails."""

import re

_COMMENTS = rb"(?:\xef\xbb\xbf|\s+|(?:#|//|;).*|/\*(?s:.*?)\*/)*+"
_SOME_LINE = rb"(?:.*\n)*?[ \t]*+"
_READ = "give a .pda, .ats, .jff, .mata, .dot or .cfg file"
_RETYPE = "write its productions as a .cfg file, like `S -> a S b | eps`"

_KINDS = (
    (rb"%PDF-", "a PDF", _READ),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a binary picture", _READ),
    (rb"PK\x03\x04|\x1f\x8b|\xfd7zXZ|BZh\d1AY|7z\xbc\xaf", "an archive", "unpack it first"),
    (rb"\xac\xed\x00\x05", "a serialised Java object, as old JFLAP saved", "save it again in JFLAP 7"),
    (rb"\x80[\x02-\x05]", "a Python pickle", "save the automaton as DOT, or use `hdpda.from_aalpy`"),
    (rb"version https://git-lfs", "a pointer of Git LFS", "fetch the file with `git lfs pull`"),
    (rb"(?i)\s*(<!DOCTYPE |<)html\b", "a web page", _READ),
    (rb'\s*\{\s*"format"\s*:\s*"hdpda-', "evidence or a result that hdpda wrote", "give its automaton"),
    (rb'\s*(\{\s*"|\[\s*\{)', "JSON", _READ),
    (_COMMENTS + rb"HOA:", "an ω-automaton in the HOA format", "hdpda is about finite words"),
    (_COMMENTS + rb"never\s*\{", "a never claim of Spin", "hdpda is about finite words"),
    (_COMMENTS + rb"Ops\s", "a tree automaton in Timbuk's format", _READ),
    (_COMMENTS + rb"des\s*\(", "a transition system in Aldebaran's format", _READ),
    (_COMMENTS + rb"@(DFA|NFA|Transducer) +[^\s#]", "an automaton of FAdo", _READ),
    (_COMMENTS + rb"(dfa|mealy)\s*(\[|\{)", "an automaton in LearnLib's TAF", "save it as DOT"),
    (_COMMENTS + rb"\((set-logic|set-info|set-option|declare-\w+|assert)\b", "SMT-LIB", _READ),
    (_COMMENTS + rb"((lexer|parser)\s+)?grammar\s+\w+\s*;", "a grammar of ANTLR", _RETYPE),
    (_SOME_LINE + rb"p cnf \d", "a formula in DIMACS", _READ),
    (_SOME_LINE + rb"\(START\) *\|-", "an automaton of Grail", _READ),
    (_SOME_LINE + rb"\\begin\{(tikzpicture|document)\}", "LaTeX", _READ),
    (rb"(\[[^\n]*\]\s*)?[^\s,]+,\[[^\n\]]*\]->\[", "a Büchi automaton in the BA format", _READ),
)


def other_kind(data: bytes) -> str | None:
    """A message that names the kind, if the start of the data gives it away."""
    for mark, kind, advice in _KINDS:
        if re.match(mark, data[:20_000]):
            return f"this is {kind}, which is not read; {advice}"
    return None
