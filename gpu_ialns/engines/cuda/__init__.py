"""The fused kernel on an NVIDIA GPU, through CuPy and NVRTC: one warp a chain."""
