"""Make docs/sampling.gif from the paper's worked example: ``python -m tools.sampling_gif``."""

import pgseda
from pgseda import plots
from tools.lessons import ROOT

if __name__ == "__main__":
    M = pgseda.position_matrix(pgseda.worked_example(corrected=True), epsilon=0.4)
    trace = pgseda.trace_sampling(M, pgseda.sequence_vector(M), seed=2)
    print(plots.save_sampling_gif(trace, ROOT / "docs" / "sampling.gif", seconds=7))
