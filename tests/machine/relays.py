"""A meter with a relay, and a relay board with a map of the user's own."""

import struct
from collections import defaultdict

from simulator import GenericDevice, Pkc1111
from simulator.instruments.base import parse_write

from ..rig import DOMAIN
from .plant import SPEED, Plant

BOARD = """registers:
  pump: {table: coil, address: 0, write: true}
  heater: {address: 1, bit: 0, write: 6}
  fan: {address: 1, bit: 1, write: 6}
  limit: {address: 4, write: 16}
"""
MAP_EDITS = {
    "as it was": BOARD,
    "another name": BOARD.replace("write: 16", "write: 16, name: Top"),
    "a typo": BOARD.replace("bit: 1", "bti: 1"),
}
RTD, THERMOCOUPLE, TYPE_K = 3, 4, 6
# What each option or state is in the registers.
RAW = {"on": 1, "off": 0, "above": 1, "below": 2, "rtd": RTD, "thermocouple": THERMOCOUPLE}
RAW |= {"tc_k": TYPE_K}
ON_THE_BOARD = ("pump", "heater", "fan", "limit")
COMMANDS = [
    *((key, state) for key in ("pump", "heater", "fan") for state in ("on", "off")),
    *((key, value) for key in ("limit", "relay_1_setpoint") for value in (10, 80)),
    *(("relay_1_function", option) for option in ("off", "above")),
    *(("input_mode", option) for option in ("rtd", "thermocouple")),
    ("sensor_type", "tc_k"),
]
BACKUPS = {
    "low": {"relay_1_function": "below", "relay_1_setpoint": 5, "relay_1_delay": 1},
    "high": {"relay_1_function": "above", "relay_1_setpoint": 95, "relay_1_delay": 9},
}
METER_REGISTERS = {0x07: "relay_1_function", 0x09: "relay_1_delay"}
METER_REGISTERS |= {0x84: "input_mode", 0x8C: "sensor_type"}


def as_float(high, low):
    return struct.unpack(">f", struct.pack(">2H", high, low))[0]


def values_in(address, write):
    """What a write frame sets, by key."""
    function, register, words = write
    if address == 1 and register == 0x0A:
        return {"relay_1_setpoint": as_float(*words)}
    if address == 1:
        return {METER_REGISTERS[register]: words[0]}
    if function == 5:
        return {"pump": int(bool(words[0]))}
    if register == 1:
        assert words[0] <= 3
        return {"heater": words[0] & 1, "fan": words[0] >> 1}
    return {{4: "limit"}[register]: words[0]}


class RelayPlant(Plant):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.meter, self.board = Pkc1111(1, baudrate=SPEED), GenericDevice(2, baudrate=SPEED)
        self.unasked = []

    async def start(self):
        rig = self.rig
        rig.put("maps/board.yaml", BOARD)
        for name, values in BACKUPS.items():
            self.put_backup(name, "pkc_1111", "settings", values)
        self.factory_state()
        data = await rig.wire(self.meter, self.board, baudrate=SPEED)
        rig.line.keep_history, rig.line.before_request = False, self._hear
        await rig.set_up(data, self.meter, options={"reply_timeout": 0.01})
        await rig.add(self.board, model="board")
        self.entity_ids = {
            key: rig.entity_id(self.board if key in ON_THE_BOARD else self.meter, key)
            for key, _ in COMMANDS
        }

    def factory_state(self):
        self.meter.holding.update({0x07: 1, 0x09: 0, 0x84: THERMOCOUPLE, 0x8C: TYPE_K})
        self.meter.set_float(0x0A, 66)
        self.board.holding.update({1: 0, 4: 10})
        self.board.coils[0] = False
        self.promised = {}
        """The values whose last command reported success."""
        self.asked = defaultdict(list)
        """By key, the values that the commands of this step may write."""
        self.ever = {key: {raw} for key, raw in self.will_hold().items()}
        self.turn = defaultdict(int)
        self.input, self.input_is_half_changed = (THERMOCOUPLE, TYPE_K), False
        self.wants_thermocouple = self.changing_mode = False
        self.turned_off = False
        self.cut_restore = None
        """The states that are whole after a restore that did not report success."""
        self.before_cut_restores = []

    def will_hold(self):
        """What the devices hold once their lagging writes have landed."""
        board = self.board.settled_holding
        return self._values(self.meter.settled_holding) | {
            "pump": int(self.board.settled_coils[0]),
            "heater": board[1] & 1,
            "fan": board[1] >> 1,
            "limit": board[4],
        }

    def _values(self, meter):
        setpoint = {"relay_1_setpoint": as_float(meter[0x0A], meter[0x0B])}
        return {key: meter[at] for at, key in METER_REGISTERS.items()} | setpoint

    def _follow_the_input(self):
        """Type A-1 is in order only if the user has come back to thermocouples from an RTD."""
        held = self.will_hold()
        if (now := (held["input_mode"], held["sensor_type"])) != self.input:
            chosen = self.input == (RTD, 0) and self.wants_thermocouple
            half = now == (RTD, TYPE_K) or (now == (THERMOCOUPLE, 0) and not chosen)
            self.input, self.input_is_half_changed = now, half and self.changing_mode

    def _hear(self, address, pdu):
        self.frames += 1
        self._follow_the_input()
        if write := parse_write(pdu):
            values = values_in(address, write)
            self.trace.append(f"    frame {values}")
            # A shared register's other bit goes back as some read showed it.
            wanted = [key for key, raw in values.items() if raw in self.asked[key]]
            known = all(raw in self.ever[key] or key in wanted for key, raw in values.items())
            if not (wanted and known):
                self.unasked.append(values)
            for key, raw in values.items():
                self.ever[key].add(raw)

    async def command(self, key, value, insist=True):
        raw, hass = RAW.get(value, value), self.rig.hass
        asked = {key: [raw]}
        if key == "input_mode":  # it may prepare the sensor type, and undo both
            asked = {key: [RTD, THERMOCOUPLE], "sensor_type": [0, TYPE_K]}
            self.wants_thermocouple |= raw == THERMOCOUPLE
            self.changing_mode = True
        data = {"entity_id": self.entity_ids[key]}
        state = hass.states.get(data["entity_id"])
        if insist or state.state == "unavailable":
            call = DOMAIN, "set_value", data | {"value": value}
        elif state.domain == "switch":
            call = "switch", f"turn_{value}", data
        elif state.domain == "select":
            call = "select", "select_option", data | {"option": value}
        else:
            call = "number", "set_value", data | {"value": value}
        if key in BACKUPS["low"]:
            self.cut_restore = None  # the user has taken over
            self.turned_off = value == "off"
        return await self._ask(call, asked, {key: raw})

    async def off_on_a_sound_line(self, key):
        await self.calm()
        for _ in range(3):  # the timeouts are so short that a stall may fail one
            if await self.command(key, "off"):
                return
        raise AssertionError(f"{key} cannot be turned off")

    async def edit_the_map(self, edit):
        self.trace.append(f"map with {edit}")
        self.totals["map edits"] += 1
        self.rig.put("maps/board.yaml", MAP_EDITS[edit])
        await self.rig.hass.services.async_call(DOMAIN, "reload_maps", blocking=True)

    async def restore(self, name):
        wanted = {key: RAW.get(value, value) for key, value in BACKUPS[name].items()}
        asked = {key: [raw] for key, raw in wanted.items()}
        asked["relay_1_function"].append(0)
        data = {"device_id": self.rig.device(self.meter).id, "backup": name}
        before = {key: self.will_hold()[key] for key in wanted}
        # One cut restore may undo another, and leave the instrument as it was before both.
        if not self.cut_restore or before in self.cut_restore:
            self.before_cut_restores.append(before)
        # It may also undo a write that had not shown yet, and leave what was to be seen before it.
        shown = {key: self._values(self.meter.holding)[key] for key in wanted}
        self.cut_restore = before, shown, wanted, *self.before_cut_restores
        self.turned_off, succeeded = False, False
        own_turn = {key: self.turn[key] + 1 for key in wanted}
        try:
            succeeded = await self._ask((DOMAIN, "restore_settings", data), asked, {})
        finally:
            # A command may get in before the restore begins. Only an "off" must outlast it.
            kept = {"relay_1_function"} if self.turned_off else set()
            for key in wanted.keys() - kept:
                self.promised.pop(key, None)
                if succeeded and self.turn[key] == own_turn[key]:
                    self.promised[key] = wanted[key]
        if succeeded:
            self.cut_restore, self.before_cut_restores = None, []

    async def _ask(self, call, asked, promise):
        for key, values in asked.items():
            self.asked[key] += values
            self.turn[key] += 1
            self.promised.pop(key, None)
        turns = dict(self.turn)
        if not await self.call(str(promise or call[2].get("backup")), *call):
            return False
        # Of two overlapping commands for one value, the later one has the last word.
        self.promised |= {key: raw for key, raw in promise.items() if self.turn[key] == turns[key]}
        return True

    def end_step(self):
        self._follow_the_input()
        self.wants_thermocouple = self.changing_mode = False
        self.asked.clear()  # from now on, any write is a replay

    async def lag(self, seconds):
        self.trace.append(f"lag {seconds}")
        self.meter.write_delay = self.board.write_delay = seconds

    async def cache(self, seconds):
        self.trace.append(f"cache {seconds}")
        self.rig.line.cache_seconds = seconds
        self.rig.line.cache.clear()

    async def calm(self):
        """The trouble ends, and everything is read again."""
        await self.lag(0)
        await self.cache(0)
        self.trace.append("calm")
        self.rig.line.clear_faults()
        for each in (self.meter, self.board):
            each.finish_writes()
        await self._read_again()

    async def check(self):
        assert self.unasked == []
        held = self.will_hold()
        assert {key: held[key] for key in self.promised} == self.promised
        due = {"mode_half_changed"} if self.input_is_half_changed else set()
        if self.cut_restore and {key: held[key] for key in BACKUPS["low"]} not in self.cut_restore:
            due.add("restore_interrupted")
        # Behind a lag or a cache, nobody can know yet; every run ends calm, and is checked then.
        is_hidden = self.rig.line.cache_seconds or self.meter.settled_holding != self.meter.holding
        if due and not is_hidden:
            self.totals["half done"] += 1
            if not due <= self.rig.issues.keys():
                self.rig.line.clear_faults()
                await self._read_again()
            assert due <= self.rig.issues.keys()
            if self.input_is_half_changed:
                assert self.rig.state(self.meter, "measurement") in ("unknown", "unavailable")

    async def _read_again(self):
        delay = self.rig.entity_id(self.meter, "relay_1_delay")
        await self.rig.update(delay, *self.entity_ids.values())
