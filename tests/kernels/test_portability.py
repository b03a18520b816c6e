"""A seed means the same run whatever instructions the CPU has."""

import os
import sys

from tools.lessons import ROOT

CODE = """
import pgseda
for name in pgseda.PAPER_ALGORITHMS:
    print(pgseda.solve("ta041", name, seed=1, evaluations=5000).history.tolist())
print(pgseda.solve("ta011", seed=1, evaluations=5000).history.tolist())  # short rows
"""


def test_the_oldest_instruction_set_gives_the_same_runs(run, tmp_path):
    oldest = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    here = run(sys.executable, "-c", CODE, cwd=ROOT)
    assert run(sys.executable, "-c", CODE, cwd=ROOT, env=os.environ | oldest) == here
    assert len(set(here.splitlines())) == 7
