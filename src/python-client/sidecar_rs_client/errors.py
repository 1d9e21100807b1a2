class SidecarError(Exception):
    """Its text says what happened and what to do."""


class BadInput(SidecarError):
    """The tool refused a parameter."""


class Busy(SidecarError):
    """The server's queue is full; the same call may succeed later."""
