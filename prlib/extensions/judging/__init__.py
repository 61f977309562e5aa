"""Deciding from the data alone whether to trust an estimate, and telling the user why.

error_bound.py     `error_bound`: the largest error that the data allow, with its proof
cramer_rao.py      `cramer_rao_bound`: the least error that the noise allows
verdict.py         the three tests that every solver's estimate must pass, and the messages
diagnosis.py       those tests, where the masks are a design
conclusion.py      their verdict, together with the bad pixels and slips that were found
"""
