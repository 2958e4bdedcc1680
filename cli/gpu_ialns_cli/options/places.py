"""The flags that say where addresses are looked up."""

from functools import partial
from pathlib import Path
from typing import Annotated

from gpu_ialns_cli.options.flags import flag

_flag = partial(flag, panel="Addresses")

GeocoderFlag = Annotated[
    str | None, _flag("URL", "A Nominatim server, for rows without coordinates.", "--geocoder")
]
RateFlag = Annotated[
    float | None,
    _flag("N", "Its most requests a second; by default 1, unless on loopback.", "--geocoder-rate"),
]
PlacesFlag = Annotated[
    Path | None, _flag("PATH", "A customer list with coordinates, tried first.", "--places")
]
