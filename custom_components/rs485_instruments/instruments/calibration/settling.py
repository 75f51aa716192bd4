"""Wait until a sensor's signal has settled."""

import asyncio
from collections.abc import Callable, Sequence
from statistics import fmean

from ...bus import NoReply, Priority, Refused
from ...errors import Failure
from ..instrument import Instrument
from .method import Method, Sample

STEADY_FOR = 30.0

_PAUSE = 1.0
_STEADY_TEMPERATURE = 0.3
_MOST_MISSES = 3
_AVERAGED = 5


async def settled(
    instrument: Instrument, method: Method, limit: float, progress: Callable[[float, Sample], None]
) -> Sample:
    """Return the mean of the last steady samples. `progress` gets the share of `STEADY_FOR`."""
    now, fields = asyncio.get_running_loop().time, method.fields(method.live_keys)
    steady: list[tuple[float, Sample]] = []
    elapsed, misses = 0.0, 0
    while elapsed <= limit:
        began = now()
        try:
            async with instrument.link(Priority.LIVE) as link:
                await instrument.read(
                    link, [*fields, *instrument.unread(instrument.model.with_deciders(fields))]
                )
        except NoReply, Refused:
            if (misses := misses + 1) == _MOST_MISSES:
                raise
        else:
            misses = 0
            steady.append((elapsed, sample := method.sample()))
            while not _is_steady(method, [each for _, each in steady]):
                del steady[0]
            progress(min((elapsed - steady[0][0]) / STEADY_FOR, 1), sample)
            if elapsed - steady[0][0] >= STEADY_FOR:
                return _mean([each for _, each in steady[-_AVERAGED:]])
        await asyncio.sleep(_PAUSE)
        elapsed += max(now() - began, _PAUSE)
    raise Failure("signal_not_steady", seconds=f"{limit:g}")


def _is_steady(method: Method, samples: Sequence[Sample]) -> bool:
    signals = [each.signal for each in samples]
    degrees = [each.temperature for each in samples if each.temperature is not None] or [0]
    return (
        max(signals) - min(signals) <= method.steady_band(signals[-1])
        and max(degrees) - min(degrees) <= _STEADY_TEMPERATURE
    )


def _mean(samples: Sequence[Sample]) -> Sample:
    signals, degrees, shown = zip(*samples, strict=True)
    return Sample(fmean(signals), None if None in degrees else fmean(degrees), fmean(shown))
