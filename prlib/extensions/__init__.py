"""What we add to the paper. Nothing in prlib/paper/ depends on it.

reconstruct.py           `reconstruct`: screen the data, fit them, try the usual slips, and judge
eigenvector_recovery.py  `eigenvector_recovery`: one eigenvector, followed by our check
polarization.py          `polarization`: the paper's method as published, followed by our check
second_opinion.py        that check, which compares an estimate with the one of `reconstruct`

The work is done in four folders. The `__init__.py` of each lists its files. To see why 8 masks are
enough, read fitting/eigenvector.py and then judging/error_bound.py.

designs/                 choosing masks, and proving that they determine every signal
fitting/                 finding the signal whose intensities are closest to the data
faults/                  bad pixels, and slips in preparing the data
judging/                 deciding whether to trust an estimate, and telling the user why
"""
