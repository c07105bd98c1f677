"""Decides whether a call that has failed is tried again, and when.

client/retry_policy.cc has the same rules, with the reason for each number.
"""

import random
import time
from dataclasses import dataclass

from grpc import StatusCode

_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 2.0
_MOST_UNEXPLAINED_RETRIES = 4

_PASSING = (StatusCode.UNAVAILABLE, StatusCode.DEADLINE_EXCEEDED, StatusCode.CANCELLED)
# A fault of the server, or a proxy that reset the stream.
_UNEXPLAINED = (StatusCode.INTERNAL, StatusCode.UNKNOWN)


@dataclass(frozen=True)
class Failure:
    code: StatusCode
    message: str
    # The least wait that the server asked for. It is negative if trying again will not help.
    pushback: float | None


class Retries:
    """The failures of one call since it last got anywhere."""

    def __init__(self) -> None:
        self._failing_since: float | None = None
        self._backoff = _FIRST_PAUSE
        self._unexplained_in_a_row = 0

    def is_temporary(self, failure: Failure) -> bool:
        unexplained = failure.code in _UNEXPLAINED
        self._unexplained_in_a_row = self._unexplained_in_a_row + 1 if unexplained else 0
        if failure.pushback is not None:
            return failure.pushback >= 0
        if unexplained:
            return self._unexplained_in_a_row <= _MOST_UNEXPLAINED_RETRIES
        return failure.code in _PASSING

    def pause_after(self, failure: Failure, timeout: float) -> float | None:
        """The seconds to wait after a temporary failure, or None if it is time to give up."""
        now = time.monotonic()
        if self._failing_since is None:
            self._failing_since = now
        left = timeout - (now - self._failing_since)
        asked = failure.pushback or 0
        if left <= asked:
            return None
        pause = asked + self._backoff * random.uniform(0.5, 1)
        self._backoff = min(2 * self._backoff, _LONGEST_PAUSE)
        return min(left, pause)
