"""Our JSON problem file, which holds all that a `Problem` can."""

FORMAT = "gpu-ialns-problem"
VERSION = 1
