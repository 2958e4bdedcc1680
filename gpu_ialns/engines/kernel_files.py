"""Finding the kernel's sources and its compiled library."""

from pathlib import Path

import gpu_ialns


def find_kernel_file(name: str) -> Path | None:
    """In a checkout they lie beside the package; an install puts them inside it."""
    checkout = Path(gpu_ialns.__file__).parent.parent
    folders = [str(checkout)] if (checkout / "CMakeLists.txt").exists() else []
    paths = (Path(folder, "kernels", name) for folder in (*folders, *gpu_ialns.__path__))
    return next((path for path in paths if path.exists()), None)
