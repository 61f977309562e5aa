"""PhaseLift, the method that Section 4 compares with: solve for the matrix X = x x*.

An intensity |⟨x, φ⟩|² = φ* X φ is linear in X. Write A(X) for all of them. Among the positive
semidefinite matrices with A(X) = b we want one of rank one, and the trace is a convex stand-in for
the rank. solve.py states the convex programmes; with_cvxpy.py and first_order.py solve them.
"""
