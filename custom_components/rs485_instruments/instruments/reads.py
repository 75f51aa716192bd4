"""Which requests an instrument is sent: what is watched, and what it has been found to refuse."""

from collections.abc import Iterable

from ..bus import Framing, LineSettings
from ..registers.model import Cell, Field, Model
from ..registers.planning import Block, plan

_MOST_IN_ASCII = 61
_SETTINGS_READ_TIME = 0.085  # short enough for a write to get in between


class Reads:
    def __init__(self, model: Model, framing: Framing, line: LineSettings) -> None:
        self._model = model
        in_ascii = framing is Framing.ASCII
        self._most = min(model.max_read, _MOST_IN_ASCII) if in_ascii else model.max_read
        size = _SETTINGS_READ_TIME / line.wire_time(2 if in_ascii else 1)
        self._most_settings = min(self._most, max(8, int(size - 13) // 2))
        self.refused: set[Field] = set()
        """Fields that this instrument does not have after all."""
        self._cuts: set[Cell] = set()
        self._live_blocks: list[Block] | None = None
        self.watch(())

    def watch(self, fields: Iterable[Field]) -> None:
        """Choose what is read from now on; nothing else costs a request."""
        model, needed = self._model, self._model.with_deciders(fields)
        self.live = {field for field in needed if field.live}
        self.settings = needed - self.live
        self.settings_cells = {cell for field in self.settings for cell in field.cells}
        self.modes = model.with_deciders(self.live) - self.live
        """The settings that decide what the live fields mean."""
        self.live_modes = {field for field in self.live if field.key in model.choosers}
        """The live fields that choose another's unit, such as the recorder's unit code."""
        mode_keys = {field.key for field in self.modes}
        self.telltales = {f for f in self.live if not mode_keys.isdisjoint(f.deciders)}
        """The fields whose jump may mean another mode, or another instrument."""
        if model.identity and not self.telltales:
            self.telltales = self.live
        self._live_blocks = None

    @property
    def for_a_poll(self) -> list[Block]:
        """With no live field, one setting shows whether the instrument still answers."""
        if self._live_blocks is None:
            self._live_blocks = self._plan(self.live, self._most)
        return self._live_blocks or self._plan(self.settings, self._most_settings)[:1]

    def for_fields(self, fields: Iterable[Field]) -> list[Block]:
        """The reads for these fields, those that decide others' meaning first."""
        wanted, decides = set(fields), self._model.dependents
        live = {field for field in wanted if field.live}
        blocks = [Block((field,)) for field in wanted & self.refused]
        blocks += self._plan(wanted - live, self._most_settings)
        blocks.sort(key=lambda block: not any(decides[field.key] for field in block.fields))
        # A reading is only ever taken together with the fault bits beside it.
        around = self._plan(self.live | live, self._most) if live else []
        return blocks + [block for block in around if not live.isdisjoint(block.fields)]

    def note_refused(self, block: Block) -> None:
        self.refused.update(block.fields)
        self.cut_before(block)

    def cut_before(self, block: Block) -> None:
        self._cuts.add(block.cells[0])
        self._live_blocks = None

    def note_answered(self, block: Block) -> None:
        if not self.refused.isdisjoint(block.fields):
            self.refused.difference_update(block.fields)
            self._cuts.difference_update(block.cells)
            self._live_blocks = None

    def forget_refusals(self) -> None:
        self.refused.clear()
        self._cuts.clear()
        self._live_blocks = None

    def _plan(self, fields: set[Field], most: int) -> list[Block]:
        return plan(fields - self.refused, self._model.crossable, most, self._cuts)
