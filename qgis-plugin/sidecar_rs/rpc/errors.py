class SidecarError(Exception):
    """Its text is for the user."""

    # gRPC's, if the server gave one.
    status = 0


class ConnectionLost(SidecarError):
    """The sidecar cannot be reached, or stopped answering."""


class Cancelled(Exception):
    """The user cancelled the job."""
