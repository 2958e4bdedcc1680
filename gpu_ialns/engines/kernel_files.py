"""Finding the kernel's sources and its compiled library."""

import sys
from pathlib import Path


def find_kernel_file(name: str) -> Path | None:
    """In a checkout they lie beside the package; an install puts them inside it."""
    checkout, package = Path(__file__).parents[2], sys.modules["gpu_ialns"].__path__
    folders = [str(checkout)] if (checkout / "CMakeLists.txt").exists() else []
    paths = (Path(folder, "kernels", name) for folder in (*folders, *package))
    return next((path for path in paths if path.exists()), None)
