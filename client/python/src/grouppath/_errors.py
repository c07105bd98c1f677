"""What can go wrong, by what the caller can do about it."""

import inspect
import warnings

import grpc


class GroupPathWarning(UserWarning):
    """Something about a fit that its user should know."""


def warn(message: str) -> None:
    """Issues a GroupPathWarning at the line that called this package, however deep that is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("grouppath."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, GroupPathWarning, stacklevel=level)


class GroupPathError(Exception):
    """The base of this package's exceptions."""


class InvalidArgumentError(GroupPathError, ValueError):
    """The data or an option is wrong, or the call does not apply to this model."""


class NotFoundError(GroupPathError, LookupError):
    """There is no such fit, model or data set."""


class PermissionDeniedError(GroupPathError):
    """The token is absent or wrong, or may only read."""


class ResourceExhaustedError(GroupPathError):
    """A limit of the server: one that waiting will not lift, or that outlasted the retries."""


class UnavailableError(GroupPathError, ConnectionError):
    """The server did not answer, even after retries."""


class UnimplementedError(GroupPathError):
    """The server is of an older release, which does not have this call."""


class FitCancelledError(GroupPathError):
    """The fit was cancelled before it ended."""


class BinaryNotFoundError(GroupPathError):
    """No address was given, and the package has neither its engine nor a grouppath to start."""


_BY_CODE: dict[grpc.StatusCode, type[GroupPathError]] = {
    grpc.StatusCode.INVALID_ARGUMENT: InvalidArgumentError,
    grpc.StatusCode.OUT_OF_RANGE: InvalidArgumentError,
    grpc.StatusCode.FAILED_PRECONDITION: InvalidArgumentError,
    grpc.StatusCode.NOT_FOUND: NotFoundError,
    grpc.StatusCode.UNAUTHENTICATED: PermissionDeniedError,
    grpc.StatusCode.PERMISSION_DENIED: PermissionDeniedError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: ResourceExhaustedError,
    grpc.StatusCode.UNAVAILABLE: UnavailableError,
    grpc.StatusCode.UNIMPLEMENTED: UnimplementedError,
}


def error_for(code: int, message: str) -> GroupPathError:
    """The exception for a gRPC status code."""
    kinds = {status.value[0]: kind for status, kind in _BY_CODE.items()}
    return kinds.get(code, GroupPathError)(message)
