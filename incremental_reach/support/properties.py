"""A property that gives way to a field of the same name."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

_Value = TypeVar("_Value")


class overridable_property(Generic[_Value]):
    """Unlike `property`, it has no `__set__`, so an instance may store a value in its place."""

    def __init__(self, read: Callable[[Any], _Value]) -> None:
        self._read = read
        self.__doc__ = read.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> _Value:
        return cast(_Value, self) if instance is None else self._read(instance)
