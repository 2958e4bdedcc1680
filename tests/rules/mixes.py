"""Random mixes of rules. They are apart from the problems, which must load without Hypothesis."""

from hypothesis import strategies as st

from tests.problems import FEATURES
from tests.rules.problems import RULES

MIXES = st.tuples(
    st.sets(st.sampled_from(RULES), min_size=1, max_size=7),
    st.sets(st.sampled_from(FEATURES), max_size=3),
).map(lambda both: sorted(both[0] | both[1]))
