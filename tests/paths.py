from pathlib import Path

ROOT = Path(__file__).parents[1]
INSTANCES, SAMPLES = ROOT / "instances", ROOT / "tests" / "samples"
