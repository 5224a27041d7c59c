"""Refuses Gmsh scripts that do more than describe geometry.

Gmsh is given the text that was checked, without comments, so it cannot read it another way.
"""

import re

from footbridge.errors import InputError

REFUSED = {
    "runs a command": "SystemCall NonBlockingSystemCall System OnelabRun ExternalProcess",
    "runs another program": "Plugin Solver SendToServer",
    "writes a file": "Save Print CreateDir",
    "reads another file": "Include Merge MergeWithBoundingBox ShapeFromFile ListFromFile",
    "makes commands from text": "StringToName S2N",
}
# Gmsh skips a false branch by searching for these words, even within quotes.
BRANCHING = r"EndIf|EndFor|ElseIf|Else|Return"
TOKEN = re.compile(r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"]*"?|'[^']*'?""", re.DOTALL)
MAX_STRING = 500


def checked(script: str) -> str:
    """The script without its comments, line for line, if it is safe to run."""
    plain = TOKEN.sub(lambda found: _kept(found, script), script)
    code = TOKEN.sub(lambda found: '""', plain)
    for harm, commands in REFUSED.items():
        word = rf"(?:(?<![A-Za-z_])|{BRANCHING})({'|'.join(commands.split())})(?![A-Za-z0-9_])"
        _refuse(word, code, harm)
    _refuse(r"\b(Printf)\s*[(\[][^;]*[)\]]\s*>", code, "writes a file")
    _refuse(
        r"\.\s*(\w*(?:FileName|Command|Editor|Executable)\w*)", code, "names a file or a command"
    )
    # Commands take this form, so it also catches those that a later Gmsh may add.
    _refuse(r'\b(?!OptimizeMesh\b|Call\b)(\w+)\s*""\s*;', code, "is a command")
    return plain + "\n"


def _kept(found: re.Match[str], script: str) -> str:
    token = found[0]
    if token.startswith("/"):
        return " " + "\n" * token.count("\n")
    odd = re.search(rf"\n|\\(?![nt])|//|/\*|{BRANCHING}|\b(?:If|For|Macro|Function)\b", token)
    if odd or len(token) < 2 or token[-1] != token[0] or len(token.encode()) > MAX_STRING:
        line = script.count("\n", 0, found.start()) + 1
        raise InputError(
            f"line {line}: the text {token[:40]!r} is not closed, is too long, or holds a "
            "backslash, a comment or a keyword that Gmsh could run. Shorten it to a plain name."
        )
    return token


def _refuse(pattern: str, code: str, harm: str) -> None:
    if found := re.search(pattern, code):
        line = code.count("\n", 0, found.start()) + 1
        raise InputError(
            f"line {line}: `{found[1]}` {harm}, which a plan may not do. Remove it; or, if you "
            "trust the file, mesh it in Gmsh and give the .msh."
        )
