"""Where instances come from: Taillard's generator and the paper's example."""
