"""The paper's chain in plain Python, to be read beside the paper. Begin at chain.py."""

from gpu_ialns.engines.serial.engine import SerialEngine

__all__ = ["SerialEngine"]
