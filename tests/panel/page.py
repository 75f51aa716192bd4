"""What a browser does with the websocket."""

import asyncio
import re
from itertools import count

from ..rig import DOMAIN, until


class Refusal(Exception):
    def __init__(self, error):
        super().__init__(error["message"])
        self.code = error.get("code")
        assert not re.search(r"{\w+}", error["message"])


class Subscription:
    def __init__(self, page, number):
        self.state, self.error, self.progress, self.events = None, None, [], []
        self.outcome = asyncio.get_running_loop().create_future()
        self._page, self._number = page, number

    def take_in(self, event):
        self.events.append(event)
        self.error = event.get("error")
        if "progress" in event:
            self.progress.append(event["progress"])
        elif "state" in event or self.error:
            self.state = event.get("state")
        elif "changes" in event:
            rows = {key: self.state[key] | each for key, each in event["rows"].items()}
            self.state = self.state | event["changes"] | rows
        if not self.outcome.done() and ("result" in event or self.error):
            self.outcome.set_result(event)

    async def until(self, condition):
        await until(lambda: self.state and condition(self.state))
        return self.state

    async def close(self):
        await self._page.send("unsubscribe_events", subscription=self._number)


class Page:
    def __init__(self, rig, socket):
        self.language = "en"
        self._rig, self._socket, self._numbers = rig, socket, count(1)
        self._answers, self._subscriptions = {}, {}
        self._reader = asyncio.create_task(self._read())

    async def call(self, command, on=False, /, **fields):
        """`on` is an instrument, or None for the bus."""
        return await self.send(f"{DOMAIN}/{command}", **self._fields(on, fields))

    async def subscribe(self, command, on=False, /, **fields):
        number = next(self._numbers)
        self._subscriptions[number] = subscription = Subscription(self, number)
        await self.send(f"{DOMAIN}/{command}", number, **self._fields(on, fields))
        return subscription

    async def job(self, command, on=False, /, **fields):
        self.last_job = await self.subscribe(command, on, **fields)
        outcome = await self.last_job.outcome
        await self.last_job.close()
        if "error" in outcome:
            raise Refusal(outcome["error"])
        return outcome["result"]

    async def open(self, instrument):
        """An instrument's page, once everything on it has been read."""
        view = await self.subscribe("values", instrument)
        await view.until(lambda page: all(f["state"] != "unread" for f in page["fields"].values()))
        return view

    async def write(self, view, instrument, key, value, **more):
        meaning = view.state["fields"][key]["meaning"]
        return await self.call("write", instrument, key=key, value=value, meaning=meaning, **more)

    async def send(self, kind, number=None, /, **fields):
        number = number or next(self._numbers)
        self._answers[number] = asyncio.get_running_loop().create_future()
        await self._socket.send_json({"id": number, "type": kind, **fields})
        if not (answer := await self._answers[number])["success"]:
            raise Refusal(answer["error"])
        return answer["result"]

    async def close(self):
        self._reader.cancel()
        await asyncio.wait([self._reader])
        await self._socket.close()

    def _fields(self, on, fields):
        device = {} if on is False else {"device_id": self._rig.device(on).id}
        return {"language": self.language, **device, **fields}

    async def _read(self):
        while True:
            message = await self._socket.receive_json()
            if message["type"] == "event":
                self._subscriptions[message["id"]].take_in(message["event"])
            else:
                self._answers[message["id"]].set_result(message)
