"""Index files (a snapshot and a journal in SQLite) and pickles. See docs/file-format.md."""

from .database import is_index_file
from .files import load, open_durable, save
from .owning import owning
from .pickling import from_pickle, to_pickle

__all__ = [
    "from_pickle",
    "is_index_file",
    "load",
    "open_durable",
    "owning",
    "save",
    "to_pickle",
]
