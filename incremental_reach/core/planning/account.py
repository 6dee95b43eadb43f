"""What the policies keep their books in."""


class Account:
    """A balance of search steps."""

    def __init__(self, steps: int) -> None:
        self.steps = steps

    def add(self, steps: int) -> None:
        self.steps += steps

    def add_up_to(self, steps: int, most: int) -> None:
        """Add, but keep no more than this, so that a good past cannot excuse a bad present."""
        self.steps = min(self.steps + steps, most)

    def add_or_clear(self, steps: int) -> None:
        """Add, but go no lower than zero, so that a bad past cannot hide a good present."""
        self.steps = max(self.steps + steps, 0)

    def reset(self, steps: int) -> None:
        self.steps = steps

    def is_overdrawn(self) -> bool:
        return self.steps < 0
