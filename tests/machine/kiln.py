"""A recorder on a kiln and a pH meter, on a bus that is shared with a guest."""

import asyncio
from contextlib import suppress

from simulator import Disk250M, LostReply, Ph4101
from simulator.instruments.sensors import Electrode
from tooling.home_assistant import free_port

from ..guest import Guest
from ..rig import DOMAIN
from .plant import SPEED, Plant, let_it_arrive

LAW, STATUS, SENSOR_BREAK, BUSY = 0x09, 2, 0x0800, "code 6"
OFFSET, SLOPE = 0x86, 0x88
ONS = ["start_program", "select pid_c", "guest on"]
OFFS = ["stop_program", "select off", "guest off"]
RESTORES = ["restore hot", "restore cold"]
REQUESTS = [*ONS, *OFFS, *RESTORES]
_BACKUPS = {
    "hot": ("disk_250m", "settings", {"control_law": "pid_s", "integral_gain": 11}),
    "cold": ("disk_250m", "settings", {"control_law": "off", "integral_gain": 22}),
    "electrode": ("ph_4101", "calibration", {"isopotential_emf": 5, "electrode_slope": 101}),
}


class KilnPlant(Plant):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.recorder, self.meter = Disk250M(1, baudrate=SPEED), Ph4101(2, baudrate=SPEED)
        self.port = free_port()
        self.faults = []

    async def start(self):
        rig = self.rig
        for name, backup in _BACKUPS.items():
            self.put_backup(name, *backup)
        self.factory_state()
        data = await rig.wire(self.recorder, self.meter, baudrate=SPEED)
        rig.line.keep_history, rig.line.before_request = False, self._hear
        options = {"share_port": self.port, "share_writes": True, "fill_history": False}
        await rig.set_up(data, *rig.line.instruments, options=options | {"reply_timeout": 0.01})
        self.law_id = rig.entity_id(self.recorder, "control_law")
        self.status_ids = [rig.entity_id(each, "line-status") for each in rig.line.instruments]

    def factory_state(self):
        self.recorder.holding[LAW] = 0
        self.recorder.inputs[STATUS] &= ~SENSOR_BREAK
        self.recorder.program = [(60, 300)]
        self.meter.set_float(OFFSET, 0)
        self.meter.set_float(SLOPE, 98.5)
        self.may_be_on = False
        """Whether the last request about control asked for it, and it has not gone off since."""
        self.last_request = None
        self.off_has_failed = self.was_on = self.was_asked_on = self.died = False
        self.whole = {self._coefficients()}
        """The pairs of coefficients that belong together."""

    @property
    def is_on(self):
        return bool(self.recorder.holding[LAW] >> 8)

    def _hear(self, *_):
        self.frames += 1

    async def request(self, what):
        """Returns whether it reported success."""
        way, _, value = what.partition(" ")
        device = {"device_id": self.rig.device(self.recorder).id}
        if way == "restore":
            self.totals["restores"] += 1
            return await self.call(what, DOMAIN, "restore_settings", device | {"backup": value})
        if way == "guest":
            return await self._as_a_guest(what)
        own = self._arrives(what)
        if way == "select":
            call = "set_value", {"entity_id": self.law_id, "value": value}
        else:
            call = way, device | ({"control_law": "pid_c"} if what in ONS else {})
            self.totals["starts"] += what in ONS
        return self._ends(own, await self.call(what, DOMAIN, *call))

    async def _as_a_guest(self, what):
        """It sends again what is answered with "busy", as most Modbus clients do."""
        if not (guest := self.guests.pop()):
            return False
        self.trace.append(what)
        self.totals["guests"] += 1
        own, answer = self._arrives(what), "hung up"
        with suppress(ConnectionError, asyncio.IncompleteReadError):
            for _ in range(3):
                if (answer := await guest.write(1, LAW, 0x0100 * (what in ONS))) != BUSY:
                    break
                await asyncio.sleep(0.02)
        if answer == "hung up" and self.last_request is own:  # it may never have been read
            self.may_be_on, self.off_has_failed, self.last_request = True, False, None
        return self._ends(own, self.ended(what, None if answer is True else answer))

    def _arrives(self, what):
        self.may_be_on = what in ONS
        self.was_asked_on |= self.may_be_on
        self.off_has_failed = what in OFFS  # until it reports success
        self.last_request = object()
        return self.last_request

    def _ends(self, own, succeeded):
        if succeeded and self.last_request is own:
            self.off_has_failed = False
        return succeeded

    async def together(self, first, second=None, after=0, *, cancel=False):
        """Guests connect beforehand, so that requests arrive in the order of their sending."""
        self.guests = connected = [None, None]
        with suppress(ConnectionError):
            connected = [await Guest.connect(self.port) for _ in range(2)]
            self.guests = list(connected)
            await let_it_arrive()
        try:
            await super().together(first, second, after, cancel=cancel)
        finally:
            for guest in filter(None, connected):
                guest.writer.transport.abort()

    def end_step(self):
        may_start = self.was_asked_on and not self.recorder.inputs[STATUS] & SENSOR_BREAK
        if self.is_on and not (self.was_on or may_start):
            self.faults.append("control came on unasked, or with a broken sensor")
        if self.died and self.off_has_failed:  # its caller died too, and nothing was stored
            self.may_be_on, self.off_has_failed = True, False
        if not self.is_on:
            self.may_be_on = self.off_has_failed = False
        self.was_on, self.was_asked_on, self.died = self.is_on, False, False

    async def restart(self):
        self.died = True
        await super().restart()

    async def off_with_a_broken_receive_wire(self, what):
        await self.calm()
        self.trace.append("the receive wire breaks")
        self.rig.line.inject(LostReply(), count=10_000)
        await self.together(self.request(what))
        await self.calm()
        assert not self.is_on, "the off did not get through"

    async def sensor(self, is_broken):
        self.trace.append(f"sensor broken: {is_broken}")
        status = self.recorder.inputs[STATUS] & ~SENSOR_BREAK
        self.recorder.inputs[STATUS] = status | SENSOR_BREAK * is_broken

    async def take_points(self):
        self.totals["calibrations"] += 1
        number = self.totals["calibrations"] % 2
        self.meter.electrode = Electrode(slope=95 + 2 * number, offset=-12 + 6 * number)
        await self._on_the_meter("start_calibration", confirm=True)
        for label, ph in ((4.01, 4.005), (9.18, 9.18)):
            self.meter.dip(ph)
            await self._on_the_meter("calibration_point", value=label)

    async def apply_calibration(self):
        await self._on_the_meter("apply_calibration")

    async def restore_the_electrode(self):
        data = {"backup": "electrode", "include_calibration": True}
        self.totals["restored electrodes"] += await self._on_the_meter("restore_settings", **data)

    async def _on_the_meter(self, action, **data):
        data["device_id"] = self.rig.device(self.meter).id
        return await self.call(action, DOMAIN, action, data)

    def _coefficients(self):
        return round(self.meter.get_float(OFFSET)), round(self.meter.get_float(SLOPE))

    async def calm(self):
        self.trace.append("calm")
        self.rig.line.clear_faults()
        for _ in range(2):
            await self.rig.update(*self.status_ids)

    async def check(self):
        assert self.faults == []
        if self.is_on and not self.may_be_on:
            assert self.off_has_failed, "control is on, although an off was confirmed"
            assert "off_failed" in self.rig.issues
            self.totals["failed offs"] += 1
        if self._coefficients() not in {*self.whole, (-12, 95), (-6, 97), (5, 101)}:
            self.totals["half done"] += 1
            await self.calm()
            assert self.rig.issues.keys() & {"calibration_interrupted", "restore_interrupted"}
            self.whole.add(self._coefficients())  # a later failure may come back to it
