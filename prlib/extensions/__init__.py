"""What we add to the paper. Nothing in prlib/paper/ depends on it.

Choosing masks
    redraw.py        `random_design`: Section 4's design, drawn again until its gap is large enough
    search.py        `search_modulations`: a small set A with a given gap
    certificate.py   `certify`, `certified_design`: a proof that a design determines every signal
    sparse.py        `sparse_design`: few masks, with the families chosen one at a time
    family_search.py the search for their shifts
    network.py       `to_networkx`

Recovering the signal
    reconstruct.py   `reconstruct`: propagation, and then least squares on all the intensities
    best_fit.py      where the refinement starts, and when it tries again
    noise.py         the noise level, read from the data
    objective.py     the sum of squares, and its gradient
    gauss_newton.py  its Gauss-Newton matrix
    refinement.py    Levenberg-Marquardt steps
    islands.py       groups of vertices that no reliable edge ties together

Data from a real detector
    inspection.py    the order in which the following are used
    missing.py       the sum of squares when intensities are missing
    rounding.py      intensities that were rounded, which is no fault
    screening.py     a quick test of the edge sums
    residuals.py     outliers, and residuals that are systematic
    repair.py        finding bad intensities, and fitting the rest
    slips.py         amplitudes, a background, a mirrored detector, unequal exposures
    confirmation.py  which of those slips, if any, explains the data
    calibration.py   the size of a background, and the exposures

Judging the estimate
    verdict.py       the three tests that every solver's estimate must pass, and the messages
    diagnosis.py     the evidence for those tests, where the masks are a design
    polarization.py  `polarization`: the paper's method, followed by that judgement
    cramer_rao.py    `cramer_rao_bound`: the least error that the noise allows
"""
