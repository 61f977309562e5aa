"""Deciding from the data alone whether to trust an estimate, and telling the user why.

verdict.py         the three tests that every solver's estimate must pass, and the messages
diagnosis.py       the evidence for those tests, where the masks are a design
best_fit.py        the fit to judge: where there is doubt, it must beat fits from other starts
second_opinion.py  the verdict on the paper's own estimate, which is compared with that fit
cramer_rao.py      `cramer_rao_bound`: the least error that the noise allows
"""
