"""Choosing masks, and proving that they determine every signal.

redraw.py          `random_design`: Section 4's design, drawn again until its gap is large enough
search.py          `search_modulations`: a small set A with a given gap
certificate.py     `certify`, `certified_design`: a proof that a design determines every signal
sparse.py          `sparse_design`: few masks, with the families chosen one at a time
family_search.py   the search for their shifts
compact.py         `compact_design`: 8 masks, for the eigenvector
network.py         `to_networkx`
"""
