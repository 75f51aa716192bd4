"""Start, stop and replace a recorder's program."""

from collections.abc import Sequence
from functools import partial
from typing import override

from ...instruments.recorder import program, starting
from ...instruments.recorder.program import Step
from ...runtime.instrument import InstrumentPart, RunningInstrument
from .library import ProgramLibrary, async_get_programs
from .runs import RunTracker


class Firing(InstrumentPart):
    library: ProgramLibrary

    def __init__(self, instrument: RunningInstrument) -> None:
        self.instrument = instrument
        self.runs = RunTracker(instrument)

    @override
    def take_in_readings(self) -> None:
        self.runs.review()

    @override
    async def load(self) -> None:
        self.library = await async_get_programs(self.instrument.hass)
        await self.runs.load()

    async def start(self, name: str | None, law: str | None = None) -> starting.Start:
        """Start a program from the library; without a name, the one stored in the recorder."""
        runs, mark = self.runs, self.instrument.ordering.mark

        async def steps(instrument: RunningInstrument) -> starting.Start:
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
            return await self.instrument.change(steps)
        finally:
            self.instrument.poll_if_down()

    async def stop(self) -> None:
        with self.instrument.writing(warning="may_still_heat") as instrument:
            self.runs.remember(law=await starting.stop(instrument))
            self.runs.review(stopped_by_us=True)
        self.instrument.poll_if_down()

    async def upload(self, steps: Sequence[Step]) -> None:
        write = partial(program.write_program, steps=steps, has_finished=self.runs.has_finished)
        await self.instrument.change(write)
