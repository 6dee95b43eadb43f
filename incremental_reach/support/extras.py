"""The libraries that the package does not require."""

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
