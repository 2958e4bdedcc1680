"""The files given by --distances, --durations and --matrix."""

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.roads.matrices import read_matrix
from gpu_ialns.formats.problems.roads.osrm import read_osrm_table
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.travel import Floats


def read_roads(
    options: Options, ids: list[str], lon_lat: Floats | None
) -> tuple[Floats | None, Floats | None]:
    """Distances and durations, where there is a file for them."""
    paths = options.distances, options.durations
    if options.matrix is None:
        distances, durations = (
            None if path is None else read_matrix(path, ids, options.encoding) for path in paths
        )
        return distances, durations
    if paths != (None, None):
        raise InputError("--matrix gives all road travel; leave out --distances and --durations")
    return read_osrm_table(options.matrix, ids, lon_lat, options.notes)
