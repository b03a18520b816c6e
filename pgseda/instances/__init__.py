"""Where instances come from: Taillard's generator, the paper's example, and files."""
