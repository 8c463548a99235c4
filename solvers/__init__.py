"""Other people's solvers and proof checkers behind small interfaces: SAT, SMT and DRAT."""
