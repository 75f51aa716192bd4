"""How each kind of sensor is calibrated.

The meters' equations are our assumption, so each method checks its own against the reading.
"""

from ..dialect import Ability
from ..instrument import Instrument
from .conductivity import ConstantMethod, StandardMethod
from .method import Method
from .ph import PhMethod


def methods_for(instrument: Instrument) -> dict[int, Method]:
    """The methods by channel; none if the instrument or its map does not support calibration."""
    if Ability.CALIBRATION not in instrument.abilities:
        return {}
    every = (
        PhMethod(instrument),
        StandardMethod(instrument),
        *(ConstantMethod(instrument, n) for n in (1, 2)),
    )
    return {
        each.channel: each for each in every if instrument.model.fields.keys() >= set(each.keys)
    }
