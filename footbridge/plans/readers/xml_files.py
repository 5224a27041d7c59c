"""Parses XML however it was saved."""

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from footbridge.errors import InputError
from footbridge.inputs.text import decode


def parse_xml(data: bytes, path: Path, root: str) -> Element:
    """The document, whose outermost element must be `root`, with names free of namespaces."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=.([\w-]+)", data)
    try:
        # An editor that saves as UTF-8 leaves the declaration as it was.
        data.decode()
    except UnicodeDecodeError:
        try:
            if declared and not declared[1].lower().startswith(b"utf"):
                data = data.decode(declared[1].decode()).encode()
        except (LookupError, UnicodeError):
            pass
    text = re.sub(
        r"^\s*<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), decode(data, path)
    )
    if "<!ENTITY" in text:
        raise InputError("XML that defines entities is not read. Export it again.")
    # Google Earth accepts prefixes that were never declared, so files have them.
    text = re.sub(r"(</?)[A-Za-z][\w.-]*:(?=\w)", r"\1", text)
    text = re.sub(r"\sxsi:(?=schemaLocation)", " ", text)
    try:
        document = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError(f"this is not valid XML: {error}. Export it again.") from None
    for element in document.iter():
        element.tag = element.tag.rpartition("}")[2]
    if document.tag not in root.split():
        raise InputError(
            f"this XML starts with <{document.tag[:40]}>, not <{root.split()[0]}>. Export it "
            "again, or give it its own suffix."
        )
    return document
