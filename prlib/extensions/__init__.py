"""What we add to the paper. Nothing in prlib/paper/ depends on it.

reconstruct.py    `reconstruct`: the paper's idea, followed by least squares on all the intensities
polarization.py   `polarization`: the paper's method as published, followed by our check

The work is done in four folders. The `__init__.py` of each lists its files.

designs/          choosing masks, and proving that they determine every signal
fitting/          finding the signal whose intensities are closest to the data
faults/           bad pixels, and slips in preparing the data
judging/          deciding whether to trust an estimate, and telling the user why
"""
