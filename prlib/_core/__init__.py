"""General tools that know nothing of the paper: checks, linear algebra, the DFT, results."""
