"""How wrong lubrication theory is: its series, guaranteed bounds, and the Stokes flow in a thin periodic channel.

    import thingap

    channel = thingap.Channel(top="0.7-0.3*cos(2*pi*x)", dp=1)
    flow = channel.solve(eps=0.2, method="ritz")
    flow.Q, flow.quantities["rel_Q"]

Keywords are the names of the program's options, and results have the names of its columns.
"""

from ._channel import Channel, Flow, constants, tighten, write_exact_series
from ._library import AccuracyWarning, InputError, InputWarning, SolveError, version
from ._result import Grid, Result
from ._settings import Fourier

__version__ = version()
__all__ = [
    "AccuracyWarning",
    "Channel",
    "Flow",
    "Fourier",
    "Grid",
    "InputError",
    "InputWarning",
    "Result",
    "SolveError",
    "constants",
    "tighten",
    "write_exact_series",
]
