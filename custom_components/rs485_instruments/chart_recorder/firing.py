"""Start, stop and replace a recorder's program."""

from collections.abc import Sequence
from functools import partial

from ..instruments.instrument import Instrument
from ..instruments.recorder import program, starting
from ..instruments.recorder.program import Step
from ..polling.coordinator import InstrumentCoordinator
from .library import ProgramLibrary, async_get_programs
from .runs import RunTracker


class Firing:
    library: ProgramLibrary

    def __init__(self, coordinator: InstrumentCoordinator) -> None:
        self.coordinator = coordinator
        self.runs = RunTracker(coordinator)

    async def load(self) -> None:
        self.library = await async_get_programs(self.coordinator.hass)
        await self.runs.load()

    async def start(self, name: str | None, law: str | None = None) -> starting.Start:
        """Start a program from the library; without a name, the one stored in the recorder."""
        runs, mark = self.runs, self.coordinator.instrument.ordering.mark

        async def steps(instrument: Instrument) -> starting.Start:
            known = None if name is None else self.library.find(name)
            chosen = self.library.programs[known] if known else None
            asked = starting.StartRequest(
                chosen and (lambda level: chosen.steps_for(runs.unit_and_class[0], level)),
                law,
                runs.last_law,
                runs.has_finished,
                chosen and (lambda: chosen.rows_for(runs.unit_and_class[0])),
            )
            with runs.paused():
                started = await starting.start(instrument, asked, mark)
                runs.begin(known, just_now=True)
            return started

        try:
            return await self.coordinator.change(steps)
        finally:
            self.coordinator.poll_if_down()

    async def stop(self) -> None:
        with self.coordinator.writing(warning="may_still_heat") as instrument:
            self.runs.remember(law=await starting.stop(instrument))
            self.runs.review(stopped_by_us=True)
        self.coordinator.poll_if_down()

    async def upload(self, steps: Sequence[Step]) -> None:
        write = partial(program.write_program, steps=steps, has_finished=self.runs.has_finished)
        await self.coordinator.change(write)
