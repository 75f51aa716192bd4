"""What is stored about an instrument's calibrations: the one in progress, and the past ones."""

from dataclasses import dataclass, field
from typing import Any

from homeassistant.core import HomeAssistant

from ..instruments.calibration.method import Point, Sample
from ..support.stores import Stored

_KEPT = 1000


@dataclass(slots=True)
class Session:
    """A calibration in progress, during which the sensor is out of the process."""

    channel: int
    touched: float
    """The time of the user's last step, as a Unix timestamp."""
    points: list[Point] = field(default_factory=list)
    settings: dict[str, float] = field(default_factory=dict)
    """What the meter held when the points were taken."""
    applied: bool = False


class CalibrationRecords:
    def __init__(self, hass: HomeAssistant, subentry_id: str) -> None:
        self.session: Session | None = None
        self.past: list[dict[str, Any]] = []
        """Oldest first, each as `list_calibrations` gives it."""
        self._store = Stored.CALIBRATIONS.of(hass, subentry_id)

    async def load(self) -> None:
        stored = await self._store.async_load() or {"session": None, "past": []}
        self.past = stored["past"]
        if session := stored["session"]:
            points = [Point(given, true, Sample(*rest)) for given, true, *rest in session["points"]]
            self.session = Session(**session | {"points": points})

    async def save(self) -> None:
        self.past, session = self.past[-_KEPT:], self.session
        stored = session and {
            "channel": session.channel,
            "touched": session.touched,
            "points": [[given, true, *sample] for given, true, sample in session.points],
            "settings": session.settings,
            "applied": session.applied,
        }
        await self._store.async_save({"session": stored, "past": self.past})
