"""The fitted curve of transmission outside the home, and how it acts on a run.

Where it is under 1, people either met less or met more safely. The counts cannot tell which, but
an app warns more people in the second case. So each member has its own mixture of the two.
"""

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import generator
from ctsim.population.engine.state import Run
from ctsim.population.history.reporting import WEEK, by_day, delay_chances
from ctsim.population.town.network import HOUSEHOLD, SETTING_COUNT
from ctsim.schema import Result

# The standard deviation of a week's change in the curve's log, when fitting and after it.
WEEKLY_STEP = 0.2
LEAST_FACTOR, MOST_FACTOR = 0.005, 30
# Fewer would cost many attempts to infect that come to nothing.
_FEWEST_MEETINGS = 0.15
_DAYS_TO_AN_EXPOSURE, _LONGEST_TO_AN_EXPOSURE = 2.5, 14
_MIDWEEK = 3


class Curve(Result):
    """The smooth curve, before steering corrected it."""

    days: int  # up to the last count
    midweek_logs: list[float]
    last_log: float
    # The part of a fall in its log that is fewer meetings. The rest is less risk in each.
    by_meeting_less: float

    @classmethod
    def through(cls, log_factor: Array, by_meeting_less: float) -> "Curve":
        return cls(
            days=len(log_factor),
            midweek_logs=log_factor[_MIDWEEK::WEEK].round(3).tolist(),
            last_log=round(log_factor[-1], 3),
            by_meeting_less=by_meeting_less,
        )

    def ahead(self, run: Run, until: int) -> Array:
        """The factor on each day after the last count: it walks on at random."""
        days = max(until - self.days, 0)
        steps = generator("walk ahead", int(run.key)).normal(0, WEEKLY_STEP, days // WEEK + 1)
        walk = self.last_log + np.append(0, steps.cumsum())
        return np.exp(by_day(walk, days + 1)[1:]).clip(LEAST_FACTOR, MOST_FACTOR)

    def thinning(self, run: Run) -> tuple[Run, Array]:
        """The run with fewer meetings, and by day how much of the factor that takes care of."""
        days = len(run.outside_factor)
        horizon = days + _LONGEST_TO_AN_EXPOSURE
        later = np.log(self.ahead(run, horizon + WEEK))[(_MIDWEEK - self.days) % WEEK :: WEEK]
        logs = np.minimum(np.append(self.midweek_logs, later), 0)
        weekly = np.maximum(np.exp(self.by_meeting_less * logs), _FEWEST_MEETINGS)
        # The factor is that of the day on which somebody becomes infectious. They meet later.
        chances = delay_chances(_DAYS_TO_AN_EXPOSURE, _LONGEST_TO_AN_EXPOSURE)
        felt = np.correlate(weekly.repeat(WEEK)[:horizon], chances)[:days]
        return _with_meetings(run, weekly), felt


def _with_meetings(run: Run, weekly: Array) -> Run:
    """Each week of each phase becomes a phase of its own."""
    phases = run.phases
    phase, weekend = np.divmod(phases.kind_of_day, 2)
    weeks = np.arange(len(phase)) // WEEK
    _, firsts, part = np.unique(weeks + phase, return_index=True, return_inverse=True)
    scale = phases.contact_scale.reshape(-1, 2, SETTING_COUNT)[phase[firsts]]
    scale[:, :, np.arange(SETTING_COUNT) != HOUSEHOLD] *= weekly[weeks[firsts], None, None]
    return run._replace(
        phases=phases._replace(
            rules=phases.rules[phase[firsts]],
            kind_of_day=(2 * part + weekend).astype(np.uint16),
            contact_scale=scale.reshape(-1, SETTING_COUNT),
            contacts_vary=True,
        )
    )
