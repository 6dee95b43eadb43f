"""The libraries that the package does not require."""

import sys
from importlib import import_module
from typing import Any

from ..errors import MissingLibraryError


def optional(module: str, purpose: str, extra: str | None) -> Any:
    """Import a module, or say how to install it. `extra` is ours that has it, if any has."""
    try:
        return import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        ours = (
            f"pip install 'incremental-reach[{extra}]', or in a checkout pip install '.[{extra}]'"
        )
        remedy = ours if extra else f"pip install {library}"
        raise MissingLibraryError(f"{purpose} needs {library}: {remedy}") from error


def is_instance(value: object, module: str, *names: str) -> bool:
    """Tell whether a value is of one of a library's classes, without importing the library."""
    library = sys.modules.get(module)
    return library is not None and any(isinstance(value, getattr(library, n, ())) for n in names)
