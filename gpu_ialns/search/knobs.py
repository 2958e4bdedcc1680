import os


def K(name: str, default: float) -> float:
    return type(default)(float(os.environ.get("K_" + name, default)))
