"""XML, with no entities and bounded nesting. Tags lose their namespace."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from agreecore import LIMITS, InputError
from agreecore_adapters.reading.limits import check_limit

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def scan_xml(
    path: str,
    pieces: Iterable[bytes | str],
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object] = len,
    text: Callable[[str], object] = len,
) -> Iterator[None]:
    """Calls the handlers on each tag and text, and yields after each piece so that the caller can stop."""
    from xml.parsers.expat import ErrorString, ExpatError

    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    depth = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > LIMITS.nesting:
            problem = (
                f"its XML is nested more than {LIMITS.nesting} deep, as no real export is. Export it again."
            )
            raise InputError.at(path, None, problem)
        start(tag.rpartition("}")[2], attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition("}")[2])

    # Its expat parser, with defusedxml's guards on it, is several times faster than the tree on top.
    parser = DefusedXMLParser().parser
    parser.ordered_attributes = False
    parser.DefaultHandlerExpand = None
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
    try:
        for piece in pieces:
            parser.Parse(piece, False)
            yield
        parser.Parse(b"", True)
        yield
    except DefusedXmlException:
        problem = "its XML declares entities, which are never resolved. Export it again without them."
        raise InputError.at(path, None, problem) from None
    except ExpatError as error:
        problem = f"the XML is damaged or cut short ({ErrorString(error.code)}). Save or copy the file again."
        raise InputError.at(path, f"line {error.lineno}", problem) from None
    except InputError:
        raise
    except (LookupError, ValueError, OverflowError):
        raise InputError.at(
            path, None, "the XML holds a damaged value. Save or copy the file again."
        ) from None


def parse_xml(path: str, text: str) -> "Element":
    """The root element of XML that `text_of` or `decode` gave."""
    from xml.etree.ElementTree import TreeBuilder

    check_limit(path, text.count("<") - text.count("</"), LIMITS.rows, "XML elements")
    tree = TreeBuilder()
    for _ in scan_xml(path, [text.lstrip()], tree.start, tree.end, tree.data):
        pass
    return tree.close()
