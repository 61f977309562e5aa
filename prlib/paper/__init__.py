"""The method of Bandeira, Chen and Mixon (arXiv:1303.4458), with a file for each step.

Start with plain.py. It is the whole method in one short file, with the dense matrices that the
paper writes. The other files follow the order of the method, and compute the same things quickly.
The indices and FFTs that they need for that are in prlib/_core/. To use the method, call
`prlib.polarization`, which runs section4.py and checks its estimate.

====================  ===============================================  ==========================
file                  the paper's statement                            names
====================  ===============================================  ==========================
plain.py              all of Section 4, with dense matrices
masks.py              Lemma 2, and Section 4's Gaussian masks          `vandermonde_masks`,
                                                                       `gaussian_masks`
modulations.py        Fourier bias, Lemma 5, and the random set of     `fourier_bias`,
                      Theorem 9 and Section 4                          `spectral_gap`,
                                                                       `random_modulations`
design.py             Lemma 3, Definition 4, Theorem 10's masks        `MaskDesign`
measurement.py        the intensities of Section 1                     `measure`
weights.py            Equation 1, the polarization identity            `edge_weights`
propagation.py        Section 2's way from weights to phases           `propagate_phases`
pruning.py            Algorithm 1                                      `prune_for_reliability`
                      Algorithm 2                                      `prune_for_connectivity`
synchronization.py    Algorithm 3                                      `synchronize`
least_squares.py      the estimate that follows Algorithm 3            `least_squares`
section4.py           Section 4's method, from the quick steps         `section_4`
metrics.py            Section 4's relative error                       `relative_error`
====================  ===============================================  ==========================

Lemmas 1, 6, 7 and 8 and Theorem 11 are bounds that no step computes; tests/test_theorems.py checks
them. PhaseLift, which Section 4 compares with, is in prlib/baselines/phaselift/, and the loop over
sizes, noise levels and trials is in prlib/experiments/.

Notation: a signal x has M entries, and there are K vertex masks D_k. Vertex i = (k, m) has the
number kM + m, and stands for the vector φ_i = D_k f_m. We write y_i for the coefficient ⟨x, φ_i⟩,
b for the intensities, and k2 for the paper's k′. Our f_m has no factor 1/M, so our y_i is M times
the paper's. In Algorithms 2 and 3, as in the paper, D and A are the degree and adjacency matrices.

Values on the vertices are arrays of shape (K, *shape), where `shape` is the signal's. The paper
treats 1-D signals; for a picture, frequencies and shifts are pairs, and M counts the pixels.

Where the paper leaves a choice open or we depart from it, the docstring says what "we" do, and
docs/paper.md lists all such places. The examples use `prlib.random_design`, which draws Section 4's
masks and set A.
"""
