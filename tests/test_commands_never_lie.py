"""A seeded state machine: commands, cancellations, lag, caches, lost frames, edits and restarts.

`MACHINE_STEPS=100000 scripts/test tests/test_commands_never_lie.py -rP` is the full run.
Hypothesis is synchronous, so it runs in a thread and hands each step to the event loop.
"""

import asyncio
import logging
import os
from collections import Counter
from contextlib import ExitStack
from itertools import count
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from simulator import Late, LostReply, LostRequest

from .plant import BACKUPS, COMMANDS, Plant
from .rig import DOMAIN

STEPS = int(os.environ.get("MACHINE_STEPS", "400"))
SEED = int(os.environ.get("MACHINE_SEED", "1"))
STEPS_IN_A_RUN = 50

commands = st.sampled_from(COMMANDS)
frames = st.integers(0, 12)


def machine(plant, run, totals):
    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            run(plant.reset())

        @rule(command=commands, insist=st.booleans())
        def command(self, command, insist):
            run(plant.together(plant.command(*command, insist=insist)))

        @rule(first=commands, second=commands, after=frames)
        def overlapping_commands(self, first, second, after):
            run(plant.together(plant.command(*first), plant.command(*second), after))

        @rule(first=commands, second=commands, after=frames)
        def cancelled_command(self, first, second, after):
            run(plant.together(plant.command(*first), plant.command(*second), after, cancel=True))

        @rule(name=st.sampled_from(list(BACKUPS)), then=commands, after=st.integers(0, 60))
        def restore_meets_a_command(self, name, then, after):
            run(plant.together(plant.restore(name), plant.command(*then), after))

        @rule(name=st.sampled_from(list(BACKUPS)), after=st.integers(0, 60))
        def cancelled_restore(self, name, after):
            run(plant.together(plant.restore(name), None, after, cancel=True))

        @rule(
            change=st.sampled_from(list(BACKUPS)) | commands,
            event=st.sampled_from(["edit", "edit", "edit", "reload", "restart"]),
            after=st.integers(0, 40),
        )
        def interrupted(self, change, event, after):
            work = plant.restore(change) if isinstance(change, str) else plant.command(*change)
            run(plant.together(work, getattr(plant, event)(), after))

        @rule(seconds=st.sampled_from([0, 0, 0.01, 100]))
        def lag(self, seconds):
            run(plant.lag(seconds))

        @rule(seconds=st.sampled_from([0, 0, 100]))
        def cache(self, seconds):
            run(plant.cache(seconds))

        @rule(
            fault=st.sampled_from([LostRequest(), LostReply(), Late(0.05)]),
            function=st.sampled_from([None, 3, 5, 6, 16]),
            count=st.integers(1, 3),
        )
        def lose_frames(self, fault, function, count):
            plant.rig.line.inject(fault, function=function, count=count)

        @rule()
        def calm(self):
            run(plant.calm())

        @invariant()
        def promises_hold(self):
            totals["steps"] += 1
            run(plant.check())

        def teardown(self):
            run(plant.calm())
            run(plant.check())

    return Machine


@pytest.mark.timeout(120 + STEPS)
async def test_commands_never_lie(rig, hass, hass_storage, caplog):
    caplog.set_level(logging.CRITICAL)  # pytest keeps every record
    totals, failures = Counter(), []
    plant = Plant(rig, hass_storage, totals)

    def run(step):
        try:
            return asyncio.run_coroutine_threadsafe(step, hass.loop).result()
        except Exception as failure:
            # Timing is real, so Hypothesis may not meet it again when it replays the run.
            failure.add_note("\n".join(plant.trace))
            failures.append(failure)
            raise

    options = settings(
        max_examples=4,
        stateful_step_count=STEPS_IN_A_RUN,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
        report_multiple_bugs=False,
    )

    def drive():
        for number in count():
            if totals["steps"] >= STEPS:
                return
            run_state_machine_as_test(
                seed(f"{SEED}-{number}")(machine(plant, run, totals)),
                settings=options,
            )

    with ExitStack() as shorter:  # only the waiting is shortened
        ours = f"custom_components.{DOMAIN}.instruments"
        shorter.enter_context(patch(f"{ours}.writing.frames._GRACE", (0.005, 0.015)))
        for dialect in ("dialect.Dialect", "models.avtomatika.dialect.Avtomatika"):
            shorter.enter_context(patch(f"{ours}.{dialect}.reply_time", 0.01))
        await plant.start()
        try:
            await asyncio.to_thread(drive)
        finally:
            if failures:
                raise failures[0] from None
    print(dict(totals))  # noqa: T201
    assert totals["confirmed"] > STEPS * 0.15
    assert totals["failed"] > STEPS * 0.03
