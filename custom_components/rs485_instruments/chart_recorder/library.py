"""The named programs, which all recorders share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util.unit_conversion import TemperatureConverter

from ..const import DOMAIN
from ..errors import Rejected
from ..instruments.recorder import schedule
from ..instruments.recorder.program import Step
from ..instruments.recorder.schedule import Segment
from ..support.listeners import Listeners
from ..support.units import fitting_unit

IN_THE_RECORDER = "in_the_recorder"
"""The option that means the program stored in the recorder, not one from the library."""

_VERSION = 1
_MOST_PROGRAMS = 200
_LONGEST_NAME = 60
_LONGEST_UNIT = 20
_RESERVED_NAMES = (IN_THE_RECORDER, "unknown", "unavailable")
_DEGREES = {"C": "°C", "F": "°F", "С": "°C"}


class Program(NamedTuple):
    unit: str | None
    segments: Sequence[Segment]

    def as_dict(self) -> dict[str, Any]:
        steps = [
            {k: v for k, v in each._asdict().items() if v is not None} for each in self.segments
        ]
        return {"unit": self.unit, "steps": steps}

    def steps_for(self, unit: str | None, level: float) -> list[Step]:
        """The steps in a recorder's `unit`, starting from its present measurement `level`."""
        if unit == self.unit:
            return schedule.steps_of(self.segments, level)
        if not {unit, self.unit} <= TemperatureConverter.VALID_UNITS:
            raise Rejected("program_in_other_unit", unit=self.unit or "—", present=unit or "—")
        convert = TemperatureConverter.convert
        steps = schedule.steps_of(self.segments, convert(level, unit, self.unit))
        return [
            Step(minutes, round(convert(target, self.unit, unit), 2)) for minutes, target in steps
        ]

    def rows_for(self, unit: str | None) -> list[Step]:
        """One step for each row, so that a refused target is named by its row's number."""
        rows = [Segment(each.target, 1) for each in self.segments]
        return self._replace(segments=rows).steps_for(unit, 0)


class ProgramLibrary:
    def __init__(self, hass: HomeAssistant) -> None:
        self.programs: dict[str, Program] = {}
        self.listeners = Listeners[()]()
        self._store = Store[dict[str, Any]](
            hass, _VERSION, f"{DOMAIN}.programs", atomic_writes=True
        )

    async def load(self) -> None:
        stored = await self._store.async_load() or {"programs": {}}
        self.programs = {
            name: Program(each["unit"], [Segment(**step) for step in each["steps"]])
            for name, each in stored["programs"].items()
        }

    def find(self, name: str) -> str:
        """The name as it was saved. Letter case and spacing do not tell two programs apart."""
        if known := self.known_as(name):
            return known
        raise Rejected("program_not_found", program=name[:_LONGEST_NAME])

    async def save(self, name: str, unit: str, segments: Sequence[Segment]) -> None:
        name, unit = " ".join(name.split()), unit.strip()
        is_plain = 0 < len(name) <= _LONGEST_NAME and name.isprintable()
        if not is_plain or name.lower() in _RESERVED_NAMES:
            raise Rejected("program_bad_name", limit=_LONGEST_NAME)
        if len(unit) > _LONGEST_UNIT or not unit.isprintable():
            raise Rejected("program_bad_unit", limit=_LONGEST_UNIT)
        schedule.check(segments)
        name = self.known_as(name) or name
        if name not in self.programs and len(self.programs) >= _MOST_PROGRAMS:
            raise Rejected("program_library_full", limit=_MOST_PROGRAMS)
        self.programs[name] = Program(
            fitting_unit(_DEGREES.get(unit, unit), "temperature"), segments
        )
        await self._changed()

    async def delete(self, name: str) -> None:
        del self.programs[self.find(name)]
        await self._changed()

    def known_as(self, name: str) -> str | None:
        wanted = " ".join(name.split()).casefold()
        return next((each for each in self.programs if each.casefold() == wanted), None)

    async def _changed(self) -> None:
        self.programs = dict(sorted(self.programs.items(), key=lambda item: item[0].casefold()))
        self.listeners.tell()
        programs = {name: each.as_dict() for name, each in self.programs.items()}
        await self._store.async_save({"programs": programs})


@singleton(f"{DOMAIN}.programs")
async def async_get_programs(hass: HomeAssistant) -> ProgramLibrary:
    library = ProgramLibrary(hass)
    await library.load()
    return library
