"""What the benchmark asks of a peer, and how often it times one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from .problem import Point, Problem


@dataclass(frozen=True)
class Timing:
    """A time is the median of up to `repeats` runs, of which none starts after `budget` s."""

    repeats: int
    budget: float
    cpu_time: bool

    def wants_more(self, seconds: list[float]) -> bool:
        return not seconds or (len(seconds) < self.repeats and sum(seconds) < self.budget)


# Each run's seconds, and the path.
Outcome = tuple[list[float], list[Point]]


class Peer(ABC):
    name: str
    default_tolerance: float
    # The peer's gap falls roughly as its tolerance to this power.
    gap_exponent: float

    @abstractmethod
    def version(self) -> str: ...

    @abstractmethod
    def supports(self, problem: Problem) -> bool: ...

    @abstractmethod
    def run(self, problem: Problem, tolerance: float, cap: float, timing: Timing) -> Outcome | None:
        """Fits a standardised problem on one thread, or gives None if a run takes over `cap` s."""
