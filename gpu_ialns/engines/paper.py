"""The paper's operators and terms, for the engines written in Python.

Its parameters come in the packed header, as they do for the kernel.
"""

from gpu_ialns.packing.layout import LAYOUT

DESTROYS = ("random", "similarity", "max-saving", "vehicle", "max-waiting")
REPAIRS = ("global-best", "min-cost", "random-k", "regret", "min-waiting")

WORSE, EQUAL, BETTER, NEW_BEST = range(4)  # an iteration's outcome
SCORES = ("score_worse", "score_equal", "score_better", "score_best")  # in the header, for each
LOWERED, USUAL, RAISED, HIGHEST = range(4)  # positions in the header's `q_levels`

THRESHOLD_BITS = 20  # fraction bits of a temperature times an entry of the `exponentials` table
RELATEDNESS_ONE = 1 << 16
SEED_CANDIDATES = LAYOUT.constants["kSeedCandidates"]
