"""The queue before the entrance region."""

import math
from dataclasses import dataclass


@dataclass(kw_only=True)
class Reservoir:
    """dS/dt = −σ(S)(1 − I/C) + arrivals, with σ = F·min(1, S/(pN)) (paper, §3.4).

    S people wait, and I stand in the entrance region, which holds C.
    N is the longest that the queue has been: the whole crowd when all wait from the start. With
    the whole stream in its place, a trickle of arrivals would queue before an empty entrance.
    """

    rate: float  # F, people/s
    fade_fraction: float  # p: below this share of N, the queue enters more slowly
    capacity: float  # C, people
    waiting: float = 0.0  # S, people
    arrived: float = 0.0  # people who have ever joined the queue
    longest: float = 0.0  # N, people

    def receive(self, arrived: float) -> None:
        """Bring the number who have joined the queue up to `arrived`."""
        self.waiting += arrived - self.arrived
        self.arrived = arrived
        self.longest = max(self.longest, self.waiting)

    def admitted(self, before: float, after: float, dt: float) -> float:
        """People who enter during a step in which walking took I from `before` to `after`.

        Solves dI/dt = σ(1 − I/C) − Φ exactly for constant σ and outflow Φ, so the steady state does
        not depend on Δt, and no F·Δt overshoots. Negative when an overfull entrance backs up.
        """
        fade = self.fade_fraction * self.longest
        eager = self.rate * min(1.0, self.waiting / fade) if fade else self.rate
        relaxation = eager * dt / self.capacity
        if not self.waiting or not relaxation:
            return 0.0
        closed = -math.expm1(-relaxation)
        people = (self.capacity - before) * closed + (before - after) * (1 - closed / relaxation)
        if people > 0 and self.waiting < fade:
            # σ falls with S during the step, which makes the decay exponential.
            people = -self.waiting * math.expm1(-people / self.waiting)
        return max(min(people, self.waiting), self.waiting - self.arrived, -after)
