"""TO BE WRITTEN."""


def reverse() -> None:
    """Find the most likely macro path that costs a bank a given amount."""
    raise NotImplementedError
