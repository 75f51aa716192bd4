"""What must survive a crash: unfinished changes, and writes that a read cannot confirm."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from homeassistant.core import HomeAssistant, callback

from ..instruments.history import LastWrite, Outcome, WriteHistory
from ..instruments.plans import Plan, Stages
from ..registers.model import Model
from ..support.stores import Stored


class ChangeJournal:
    def __init__(self, hass: HomeAssistant, subentry_id: str, model: Model) -> None:
        self.history = WriteHistory(self._changed)
        self.plans: dict[str, Plan] = {}
        """The running plan and the interrupted ones, by name."""
        self.running: Plan | None = None
        self.on_change: Callable[[], None] = lambda: None
        self.is_complete: Callable[[Plan], bool] = lambda plan: False
        """Whether the instrument holds all that a plan set out to write."""
        self._model = model
        self._store = Stored.CHANGES.of(hass, subentry_id)
        self._saved = self._data()

    async def load(self) -> None:
        """Load the journal, dropping keys that are no longer in the map."""
        fields, data = self._model.fields, await self._store.async_load() or self._saved
        for each in data["plans"]:
            steps = {
                fields[key]: Stages(before, after, tuple(meanwhile))
                for key, (before, after, meanwhile) in each["steps"].items()
                if key in fields
            }
            self.plans[each["name"]] = Plan(each["kind"], steps, each["details"])
        for key, each in data["writes"].items():
            if key in fields:
                outcome = Outcome.CONFIRMED if each["confirmed"] else Outcome.UNCONFIRMED
                sent = LastWrite(each["value"], outcome, each["is_off"], each["unsettled_until"])
                self.history.last[fields[key]] = sent
        self._saved = data

    @asynccontextmanager
    async def following(self, plan: Plan) -> AsyncIterator[None]:
        if outer := self.running:  # a part of a restore
            outer.take_in(plan)
            await self._save()
            yield
            return
        earlier = self.plans.get(plan.name)
        if earlier and not (earlier.kind == "restore" and self.is_complete(earlier)):
            plan.continue_from(earlier)
        self.running = self.plans[plan.name] = plan
        try:
            await self._save()
            self.on_change()
            yield
            del self.plans[plan.name]
        finally:
            self.running = None
            self._changed()

    @callback
    def close(self, name: str) -> None:
        """The change is no longer half done, or the user has accepted what it left."""
        if name in self.plans and self.plans[name] is not self.running:
            del self.plans[name]
            self._changed()

    @callback
    def save_soon(self) -> None:
        if (data := self._data()) != self._saved:
            self._saved = data
            self._store.async_delay_save(lambda: data)

    async def _save(self) -> None:
        self._saved = self._data()
        await self._store.async_save(self._saved)

    def _changed(self) -> None:
        self.save_soon()
        self.on_change()

    def _data(self) -> dict[str, Any]:
        return {
            "plans": [
                {
                    "name": name,
                    "kind": plan.kind,
                    "details": dict(plan.details),
                    "steps": {
                        field.key: [before, after, list(meanwhile)]
                        for field, (before, after, meanwhile) in plan.steps.items()
                    },
                }
                for name, plan in self.plans.items()
            ],
            "writes": {
                field.key: {
                    "value": sent.raw,
                    "confirmed": sent.outcome is Outcome.CONFIRMED,
                    "is_off": sent.is_off,
                    "unsettled_until": sent.unsettled_until,
                }
                for field, sent in self.history.last.items()
                if sent.is_unsettled or sent.outcome is Outcome.UNCONFIRMED or field.is_assumed
            },
        }
