"""The template engine that all pages share."""

from contextlib import suppress

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket, FileSystemBytecodeCache

from footbridge.assessment.clock import lasting
from footbridge.cache import cache_folder
from footbridge.report import wording
from footbridge.version import __version__


class _Compiled(FileSystemBytecodeCache):
    """Keeps compiled templates between runs. A page never fails for want of them."""

    def load_bytecode(self, bucket: Bucket) -> None:
        try:
            super().load_bytecode(bucket)
        except Exception:
            bucket.reset()

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


def page_templates(*packages: str) -> Environment:
    """The templates of these `packages`, then the report's own. Users' text is always escaped."""
    templates = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in (*packages, "footbridge.report")]),
        bytecode_cache=_Compiled(str(cache_folder("templates")), f"{__version__}-%s"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "number": wording.number,
        "percent": wording.percent,
        "lasting": lambda seconds: wording.MISSING if seconds is None else lasting(seconds),
        "place": wording.place,
    }
    return templates
