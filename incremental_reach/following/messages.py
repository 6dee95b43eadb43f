"""What followers tell each other. A message is a pending row, which the next step takes."""

import uuid
from contextlib import suppress

from .backend import Backend, BadRowError, BusyError

_FAULT = "fault: "  # begins the message that says what holds the leader up


class Barrier:
    """Tells whether the leader has counted all that was committed before it was first asked."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._token: str | None = None

    def is_passed(self) -> bool:
        with suppress(BusyError):
            if not self._backend.is_installed():  # the leader is still setting up
                return False
            if self._token is None:
                self._backend.post(token := uuid.uuid4().hex, token)
                self._token = token
            messages = self._backend.messages()
            if self._token not in messages:
                return True
            if fault := fault_in(messages[messages.index(self._token) :]):
                raise BadRowError(fault)
        return False


def report(backend: Backend, fault: BadRowError) -> None:
    """Tell those who wait for this leader what holds it up."""
    with suppress(BusyError):
        backend.post(f"{_FAULT}{fault}", _FAULT)


def fault_in(messages: list[str]) -> str | None:
    return next((text.removeprefix(_FAULT) for text in messages if text.startswith(_FAULT)), None)
