"""Tell whether the core was compiled, and warn once if it was not."""

import warnings
from importlib.machinery import EXTENSION_SUFFIXES
from os.path import dirname, exists, join

from ..core import engine

COMPILED: bool = engine.__file__.endswith(tuple(EXTENSION_SUFFIXES))

if not COMPILED:
    _folder = dirname(dirname(__file__))
    if exists(join(dirname(_folder), "setup.py")) and exists(join(_folder, "core", "engine.pxd")):
        _cause = (
            "That is the source folder, which Python finds before any installed copy. Install with "
            "`pip install .`, and start Python from another folder."
        )
    else:
        _cause = (
            "Install a C compiler and the Python headers (build-essential and python3-dev on "
            "Debian, `xcode-select --install` on macOS, the Visual C++ Build Tools on Windows), "
            "and reinstall with `pip install --force-reinstall --no-cache-dir`."
        )
    warnings.warn(
        f"incremental-reach is running interpreted from {_folder}: the answers are the same, but "
        f"far slower. {_cause}",
        RuntimeWarning,
        stacklevel=1,
    )
