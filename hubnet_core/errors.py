"""The one kind of error that users are meant to see."""

from hubnet_core.language import Message


class HubnetError(Exception):
    """Bad input or impossible rules. Pages and commands show its message, with no traceback."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def require(holds: object, message: Message) -> None:
    if not holds:
        raise HubnetError(message)
