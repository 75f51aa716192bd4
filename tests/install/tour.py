"""One walk through everything that leans on Home Assistant's own interfaces."""

import aiohttp
import pytest

from tooling import DOMAIN
from tooling.home_assistant import eventually

_PH_METER, _PANEL_METER, _RECORDER, _SPARE = 2, 3, 5, 9
_SETPOINT = 0x0A  # of the panel meter's first relay
_RESULT = 0xB0
_HEALTHY = ("problem", "off")  # every model has this entity
_FLOWS = "/api/config/config_entries"


class Tour:
    def __init__(self, client, instruments):
        self.client = client
        self.instruments = instruments

    async def walk(self, port):
        await self.add_the_bus(port)
        await self.change_the_options()
        await self.read_a_measurement()
        await self.write_a_setpoint(71.5)
        await self.run_the_actions()
        await self.fetch_the_program_image()
        await self.find_the_archive_in_history()
        await self.add_an_instrument_by_hand()
        await self.reload()
        await self.write_a_setpoint(42.25)
        await self.download_the_diagnostics()

    async def add_the_bus(self, port):
        await self.client.add_bus(port, range(1, 6))
        await self.find_the_bus()

    async def find_the_bus(self):
        [entry] = await self.client.ask("config_entries/get", domain=DOMAIN)
        self.entry_id = entry["entry_id"]
        await self._all_available([1, 2, 3, 4, 5])

    async def read_a_measurement(self):
        meter = self.instruments[_PANEL_METER]
        meter.moving = False
        meter.set_float(_RESULT, 123.5)
        await self._shows(self._entity(_PANEL_METER, "measurement"), "123.5")

    async def write_a_setpoint(self, value):
        entity_id = self._entity(_PANEL_METER, "relay_1_setpoint")
        await self.client.call("number.set_value", entity_id=entity_id, value=value)
        assert self.instruments[_PANEL_METER].get_float(_SETPOINT) == value
        await self._shows(entity_id, str(value))

    async def run_the_actions(self):
        report = await self._act("read_diagnostics", _PH_METER)
        assert report["identity"]["model"] == "ph_4101"
        scan = await self._act("scan_bus", None, first_address=2, last_address=3)
        assert [each["model"] for each in scan["instruments"]] == ["ph_4101", "pkc_1111"]
        recorder = self.instruments[_RECORDER]
        records = (await self._act("read_archive", _RECORDER, limit=5))["records"]
        assert len(records) == 5
        stored = [pytest.approx(each.value, abs=0.1) for each in recorder.records[-20:]]
        assert all(each["value"] in stored for each in records)
        steps = (await self._act("get_program", _RECORDER))["steps"]
        assert [(each["minutes"], each["target"]) for each in steps] == list(recorder.program)

    async def fetch_the_program_image(self):
        recorder = self.instruments[_RECORDER]
        state = await self.client.rest(f"/api/states/{self._entity(_RECORDER, 'program')}")
        url = self.client.url + state["attributes"]["entity_picture"]
        async with aiohttp.ClientSession() as session, session.get(url) as response:
            assert (response.status, response.content_type) == (200, "image/svg+xml")
            assert (await response.text()).count("<circle") == len(recorder.program)

    async def find_the_archive_in_history(self):
        entity_id = self._entity(_RECORDER, "measurement")
        query = {"statistic_ids": [entity_id], "start_time": "2000-01-01T00:00Z", "period": "hour"}
        hours = await eventually(
            lambda: self.client.ask("recorder/statistics_during_period", **query)
        )
        assert hours[entity_id][0]["min"] == self.instruments[_RECORDER].records[0].value

    async def change_the_options(self):
        await self.client.set_options(scan_interval=3)
        form = await self.client.rest(await self._open("options", self.entry_id))
        assert {each["name"]: each["default"] for each in form["data_schema"]}["scan_interval"] == 3
        await self._all_available([1, 2, 3, 4, 5])

    async def add_an_instrument_by_hand(self):
        path = await self._open("subentries", [self.entry_id, "instrument"])
        await self.client.rest(path, {"next_step_id": "manual"})
        result = await self.client.rest(path, {"address": _SPARE, "name": "Spare"})
        assert (result["type"], result.get("title")) == ("create_entry", "Spare"), result
        await self._all_available(self.instruments)

    async def reload(self):
        answer = await self.client.rest(f"{_FLOWS}/entry/{self.entry_id}/reload", {})
        assert answer == {"require_restart": False}
        await self._all_available(self.instruments)

    async def download_the_diagnostics(self):
        download = await self.client.rest(f"/api/diagnostics/config_entry/{self.entry_id}")
        online = [each["online"] for each in download["data"]["instruments"].values()]
        assert online == [True] * len(self.instruments)

    async def _all_available(self, addresses):
        """Wait until these instruments have readings, and no entity of ours is unavailable."""

        async def lacking():
            await self._look_up()
            states = await self.client.states()
            shown = {
                key: states.get(each["entity_id"], "unavailable")
                for key, each in self._entities.items()
                if not each["disabled_by"]
            }
            reading = {at for (at, key), state in shown.items() if (key, state) == _HEALTHY}
            return [*set(addresses) - reading, *(k for k in shown if shown[k] == "unavailable")]

        async def complete():
            return not await lacking()

        try:
            await eventually(complete)
        except TimeoutError:
            pytest.fail(f"Not available: {await lacking()}")

    async def _look_up(self):
        """Index our entities by address and key; the bus's own have no address."""
        registry = await self.client.ask("config/entity_registry/list")
        subentries = await self.client.ask("config_entries/subentries/list", entry_id=self.entry_id)
        addresses = {each["subentry_id"]: int(each["unique_id"]) for each in subentries}
        self._entities = {
            (addresses.get(each["config_subentry_id"]), each["unique_id"].partition("-")[2]): each
            for each in registry
            if each["platform"] == DOMAIN
        }

    def _entity(self, address, key):
        return self._entities[address, key]["entity_id"]

    async def _shows(self, entity_id, state):
        async def shown():
            return (await self.client.states())[entity_id] == state

        await eventually(shown)

    async def _act(self, action, address, **data):
        device = next(e["device_id"] for (at, _), e in self._entities.items() if at == address)
        return await self.client.call(f"{DOMAIN}.{action}", response=True, device_id=device, **data)

    async def _open(self, kind, handler):
        path = f"{_FLOWS}/{kind}/flow"
        return f"{path}/{(await self.client.rest(path, {'handler': handler}))['flow_id']}"
