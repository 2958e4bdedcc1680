"""Looking up the form's addresses. The page keeps the matches, and sends them with every form."""

from gpu_ialns.model import InputError
from gpu_ialns.server.board import sheets
from gpu_ialns.server.board.asked import Asked
from gpu_ialns.server.calls import as_json


def look_up(asked: Asked) -> bytes:
    """Return the matches, or those found so far if the job is stopped."""

    def progress(done: int, total: int) -> bool:
        return asked.report({"addresses": done / max(total, 1)})

    if (geocoder := asked.work.locator.reporting(progress).geocoder) is None:
        raise InputError("this server cannot look up addresses")
    found = geocoder.look_up(sheets.addresses_to_look_up(asked.work, asked.form))
    return as_json({"matches": {address.key: match.to_json() for address, match in found.items()}})
