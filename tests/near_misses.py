"""Answers that a student might give: WRONG ones that come close, and RIGHT ones in other words."""

import math
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, pairwise, permutations

import cvxpy as cp
import networkx as nx
import numpy as np
import scipy.linalg
import scipy.sparse
from numpy.fft import fft, ifft
from numpy.linalg import eigh, eigvalsh, inv, matrix_rank, norm

import prlib
from prlib.paper import plain

OMEGA = np.exp(2j * np.pi / 3)


def circle(n):
    return np.exp(2j * np.pi * np.arange(n) / n)


def unit(z):
    return np.exp(1j * np.angle(z)) * (z != 0)


def error(u, estimate, x):
    return norm(u * estimate - x) / norm(x)


def bounds(M, K, log=math.log, c=None, gap=None):
    c, gap = c or (1 / 6 - 1 / K) ** -2, gap or 6 / K
    return K + 1.5 * K * (K + 1) * log(M) / (2 - log(gap)), K + 4.5 * K * (K + 1) * c * log(M)


def flipped(x, pick=lambda r: abs(r).argmin(), flip=lambda r: 1 / r.conj(), size=norm):
    roots = np.roots(x[::-1])
    roots[pick(roots)] = flip(roots[pick(roots)])
    y = np.poly(roots)[::-1]
    return y * size(x) / size(y)


def distinct(pairs, M, tolerance=1e-9):
    return all(abs((a / b) ** M - 1) > tolerance for a, b in pairs)


def first_dependent(Phi, sizes, subsets=combinations, rank=matrix_rank):
    columns = range(Phi.shape[1])
    found = (k for k in sizes for S in subsets(columns, k) if rank(Phi[:, list(S)]) < k)
    return next(found, len(Phi) + 1)


def runs(columns, k):
    return [columns[i : i + k] for i in range(len(columns) - k + 1)]


def chained(b, shift=1, moduli=np.sqrt, back=ifft):
    steps = unit(circle(3) @ b[1:])
    return back(moduli(b[0]) * np.roll(np.cumprod(steps), shift))


def parts(G, deleted):
    return [len(part) for part in nx.connected_components(G.subgraph(set(G) - set(deleted)))]


def along(edges, G, step):
    phases = {vertex: 1 for vertex in sorted(G, reverse=True)}
    for i, j in edges:
        phases[j] = step(phases[i], i, j)
    return phases


def fewest(G, enough, start=0, subsets=combinations):
    return next(k for k in range(start, len(G) + 1) if any(map(enough, subsets(list(G), k))))


def greedy(G, M, score):
    G, n = G.copy(), len(G)
    while max(parts(G, []), default=0) >= M:
        G.remove_node(max(G, key=lambda vertex: score(G, vertex)))
    return n - len(G)


def sums(A, M):
    return fft(np.isin(np.arange(M), list(A)))


def gaps(M, choices, second=lambda values: abs(values).max()):
    sets = [{*B, *(M - b for b in B)} for B in choices]
    return [1 - second(sums(A, M).real[1:]) / len(A) for A in sets]


def halves(M, n):
    return list(combinations(range(1, (M + 1) // 2), n))


def dealt(sizes, lighter=np.argmin, finish=sorted):
    sides = [0, 0]
    for size in sizes:
        sides[lighter(sides)] += size
    return finish(sides)


def normalized(C, degrees):
    return np.eye(len(C)) - C / np.sqrt(np.outer(degrees, degrees))


def lowest(L):
    return eigh(L)[1][:, 0].conj()


def along_a_tree(W):
    G = nx.from_numpy_array(abs(W))
    phases = along(nx.bfs_edges(G, 0), G, lambda z, i, j: z * unit(W[i, j]))
    return [phases[i] for i in range(len(W))]


def cut(C, S):
    return S @ C @ ~S


def share(G, y, kept, total=None, size=lambda y: abs(y) ** 2):
    energies = [size(y[list(part)]).sum() for part in nx.connected_components(G.subgraph(kept))]
    return max(energies, default=0) / (size(y).sum() if total is None else total)


def above(y, floor):
    return np.flatnonzero(abs(y) > floor)


def fiedler(C):
    return scipy.linalg.eigh(np.diag(C.sum(0)) - C, np.diag(C.sum(0)))[1][:, 1]


def swept(C, v, score=None, side=np.sum):
    sets = [v <= level for level in np.sort(v)[:-1]]
    S = min(sets, key=score or (lambda S: cut(C, S) / min(C[S].sum(), C[~S].sum())))
    return np.flatnonzero(min(S, ~S, key=side))


def prim(strengths):
    inside, tree = {0}, []
    while outside := set(range(len(strengths))) - inside:
        tree += [max(((i, j) for i in inside for j in outside), key=lambda e: strengths[e])]
        inside.add(tree[-1][1])
    return [sorted(edge) for edge in tree]


def strongest_edges(W, count):
    return sorted(combinations(range(len(W)), 2), key=lambda edge: -abs(W[edge]))[:count]


def semidefinite_fit(b, D, penalty, loss=lambda r: cp.sum_squares(r) / 2, cone=True, **options):
    rows = np.vstack([fft(np.diag(mask.conj()), axis=0) for mask in D])
    X = cp.Variable((D.shape[1],) * 2, hermitian=True)
    residual = cp.real(cp.diag(rows @ X @ rows.conj().T)) - b.ravel()
    cost = loss(residual) + penalty * cp.real(cp.trace(X))
    cp.Problem(cp.Minimize(cost), [X >> 0] * cone).solve(**options)
    return X.value


def masks_by(D, A, pairs=None, omega=OMEGA, swap=False):
    pairs = pairs or [(k, k2) for k in range(len(D)) for k2 in range(k + 1)]
    pairs = [pair[::-1] for pair in pairs] if swap else pairs
    E = circle(D.shape[1])
    return [*D, *(D[k] + omega**r * E**a * D[k2] for k, k2 in pairs for a in A for r in range(3))]


def weights_by(b, K, A, combine=np.mean, sign=1, back=np.conj):
    M, found = b.shape[1], {}
    families = [(k, k2, a) for k in range(K) for k2 in range(k + 1) for a in A]
    for (k, k2, a), three in zip(families, b[K:].reshape(-1, 3, M), strict=True):
        for m, w in enumerate(circle(3) @ three / 3):
            i, j = k * M + m, k2 * M + (m + sign * a) % M
            found.setdefault((i, j), []).append(w)
            found.setdefault((j, i), []).append(back(w))
    return [[combine(found.get((i, j), [0])) for j in range(K * M)] for i in range(K * M)]


def weak_ends(W, rounds, size=abs, ends=2):
    G = nx.from_numpy_array(abs(W))
    for _ in range(rounds):
        G.remove_nodes_from(min(G.edges, key=lambda edge: size(W[edge]))[:ends])
    return list(G)


def bottlenecks(C, tau, test=lambda C: eigvalsh(normalized(C, C.sum(0)))[1], pick=max, names=None):
    names = np.arange(len(C)) if names is None else names
    part = list(pick(nx.connected_components(nx.from_numpy_array(C)), key=len))
    C, names = C[np.ix_(part, part)], names[part]
    if len(C) < 3 or test(C) >= tau:
        return names
    rest = np.delete(np.arange(len(C)), swept(C, fiedler(C)))
    return bottlenecks(C[np.ix_(rest, rest)], tau, test, pick, names[rest])


def analysis(D, transform=fft):
    return np.vstack([transform(np.diag(mask.conj()), axis=0) for mask in D])


# No exercise has advice prepared for these.
def neighbours_of_rings(K, families, counted=list):
    ends = [(k, k2) for k, k2, _ in families] + [(k2, k) for k, k2, _ in families]
    return [len(counted(k2 for k, k2 in ends if k == ring)) for ring in range(K)]


def two_lines(b, K, families, sums=lambda u, v, a: u + np.roll(v, -a), root=3**0.5):
    excess = b[K:].reshape(len(families), 2, -1)
    excess = excess - [[sums(b[k], b[k2], a)] for k, k2, a in families]
    return excess[:, 0] / 2 + 1j * (excess[:, 1] + excess[:, 0] / 2) / root


def block_gap(B, largest):
    return 1 - largest(eigvalsh(B)) / B[0, 0].sum().real


def ends_less_sums(b, K, families):
    return np.array(
        [
            [b[k, m] + b[k2, (m + a) % b.shape[1]] - sum(triple[:, m]) / 3 for m in range(len(b.T))]
            for (k, k2, a), triple in zip(families, b[K:].reshape(-1, 3, len(b.T)), strict=True)
        ]
    )


def beyond(residuals, sigma):
    return [n for n, residual in enumerate(residuals) if abs(residual) > 7 * sigma]


def most_missed(W, z, miss=lambda turn: abs(np.angle(turn))):
    edges = [(i, j) for i, j in np.argwhere(W) if i < j]
    return set(max(edges, key=lambda e: miss(z[e[0]] * unit(W[e]) * z[e[1]].conj())))


def design_of(M, budget, K, spread=True):
    """All the shifts that the budget allows: the best of 200 random sets, or the shortest ones."""
    pairs, rng = (budget - K) // (3 * K * (K + 1)), np.random.default_rng(5)
    halves = [rng.permutation(np.arange(1, M // 2))[:pairs] for _ in range(200)]
    sets = [np.append(B, -B) for B in (halves if spread else [np.arange(1, pairs + 1)])]
    return K, min(sets, key=lambda A: abs(fft(np.isin(np.arange(M), A % M)))[1:].max())


def zero_at(design, vertices):
    return scipy.linalg.null_space(plain.analysis(design.vertex_masks)[list(vertices)])[:, 0]


def around_the_cycle(design):
    return [k * design.M + m for (k, m), _ in nx.find_cycle(prlib.to_networkx(design))]


def two_runs(design):
    cycle, M = around_the_cycle(design), design.M
    return zero_at(design, cycle[: M // 2] + cycle[M : M + (M - 1) // 2])


BEST_K = {500: 4, 100: 3}

WRONG = {
    "other_end": [
        lambda p_i, w, z_i: w * z_i,
        lambda p_i, w, z_i: w * z_i / p_i**0.5,
        lambda p_i, w, z_i: unit(w) * z_i,
        lambda p_i, w, z_i: w * z_i.conj() / p_i,
    ],
    "hard_signal": [
        lambda design: zero_at(design, range(design.M - 1)),
        lambda design: zero_at(design, around_the_cycle(design)[: 2 * design.M - 2 : 2]),
        lambda design: zero_at(design, around_the_cycle(design)[: design.M // 2]),
        lambda design: 1e-200 * np.ones(design.M),
        lambda design: np.eye(design.M)[0],
        lambda design: np.zeros(design.M),
        lambda design: np.full(design.M, np.nan),
        lambda design: np.ones(design.M + 1),
    ],
    "part_across": [
        lambda Y, residual, noise: (norm(residual) + noise) / eigvalsh(Y)[1],
        lambda Y, residual, noise: (norm(residual) + noise) / eigvalsh(Y)[-2] ** 0.5,
        lambda Y, residual, noise: max(norm(residual), noise) / eigvalsh(Y)[1] ** 0.5,
        lambda Y, residual, noise: norm(residual + noise) / eigvalsh(Y)[1] ** 0.5,
    ],
    "worst_edge": [
        lambda W: set(np.argwhere(abs(W) == abs(W[W != 0]).min())[0]),
        lambda W: set(np.argwhere(np.angle(W) == np.angle(W).max())[0]),
        lambda W: most_missed(W, along_a_tree(W)),
        lambda W: most_missed(W, eigh(unit(W))[1][:, 0].conj()),
    ],
    "choose_design": [
        lambda M, budget: design_of(M, budget, BEST_K[M] - 1),
        lambda M, budget: design_of(M, budget, BEST_K[M] + 1),
        lambda M, budget: design_of(M, budget, BEST_K[M], spread=False),
        lambda M, budget: design_of(M, 2 * budget, BEST_K[M]),
        lambda M, budget: design_of(M, budget, 1),
        lambda M, budget: design_of(M, budget, BEST_K[M])[::-1],
        lambda M, budget: (3, [1, 2, 3]),
        lambda M, budget: (10**6, [1, -1]),
        lambda M, budget: (3, []),
        lambda M, budget: None,
    ],
    "transmission": [
        lambda masks: np.mean((masks / abs(masks).max()).real ** 2),
        lambda masks: np.mean(abs(masks / masks.max()) ** 2),
        lambda masks: np.mean(abs(masks / max(abs(masks).max(), 1)) ** 2),
    ],
    "background": [
        lambda b, K, families: abs(np.median(ends_less_sums(b, K, families))),
        lambda b, K, families: np.median(ends_less_sums(b, K, families)) / 2,
        lambda b, K, families: ends_less_sums(b, K, families).min(),
        lambda b, K, families: ends_less_sums(b, K, families)[0, 0],
    ],
    "outliers": [
        lambda r: beyond(r, np.delete(r, abs(r).argmax()).std()),
        lambda r: beyond(r, 1),
        lambda r: beyond(r, abs(np.median(r)) / 0.6745),
    ],
    "ring_degrees": [
        lambda K, families: neighbours_of_rings(K, families, set),
        lambda K, families: [2 * len(families) / K] * K,
        lambda K, families: np.bincount(np.array(families)[:, :2].ravel()),
    ],
    "two_mask_weights": [
        lambda b, K, families: two_lines(b, K, families, root=2),
        lambda b, K, families: two_lines(b, K, families).conj(),
        lambda b, K, families: two_lines(b, K, families, lambda u, v, a: v + np.roll(u, -a)),
    ],
    "gap_from_blocks": [
        lambda B: block_gap(B, lambda values: abs(values).max()),
        lambda B: block_gap(B, lambda values: abs(values[values < values.max() - 1e-9]).max()),
        lambda B: block_gap(B, lambda v: max(abs(v[1:]).max(), v[0, :-1].max(initial=0))),
        lambda B: block_gap(B, lambda v: max(abs(v[1:]).max(), -v[0, 0])),
    ],
    "connected_share": [
        lambda G, y, floor: share(G, y, np.flatnonzero(abs(y) >= floor)),
        lambda G, y, floor: share(G, y, above(y, floor), size=abs),
        lambda G, y, floor: share(G, y, above(y, floor), norm(y[above(y, floor)]) ** 2 or 1),
        lambda G, y, floor: norm(y[above(y, floor)]) ** 2 / norm(y) ** 2,
    ],
    "forces_an_edge": [
        lambda s, t, rho: min(s, t) > rho / (1 + rho),
        lambda s, t, rho: math.sqrt(s * t) > rho / (1 + rho),
        lambda s, t, rho: s * t > rho * (1 - s) * (1 - t),
        lambda s, t, rho: s * t >= rho**2 * (1 - s) * (1 - t),
    ],
    "sweep_cut": [
        lambda C: swept(C, np.sign(fiedler(C)), lambda S: S.all()),
        lambda C: swept(C, fiedler(C), side=lambda S: C[S].sum()),
        lambda C: swept(C, fiedler(C), lambda S: cut(C, S) / min(S.sum(), (~S).sum())),
        lambda C: swept(C, fiedler(C), lambda S: cut(C, S)),
    ],
    "leftover": [
        lambda W, loop: np.angle(W[loop, np.roll(loop, 1)].prod(), deg=True),
        lambda W, loop: np.angle(W[loop, np.roll(loop, -1)].prod(), deg=True) % 360,
        lambda W, loop: np.angle(W[loop, np.roll(loop, -1)].sum(), deg=True),
    ],
    "kruskal": [
        lambda W: strongest_edges(W, len(W) - 1),
        lambda W: {tuple(sorted((i, int(abs(row).argmax())))) for i, row in enumerate(W)},
        lambda W: [sorted(edge) for edge in nx.bfs_edges(nx.from_numpy_array(abs(W)), 0)],
    ],
    "onto_cone": [
        lambda X: np.maximum(X.real, 0),
        lambda X: (e := np.linalg.eig(X))[1] * np.maximum(e[0].real, 0) @ e[1].conj().T,
        lambda X: X - min(eigvalsh(X)[0], 0) * np.eye(len(X)),
    ],
    "noisy_phaselift": [
        lambda b, D, penalty: semidefinite_fit(b, D, -penalty),
        lambda b, D, penalty: semidefinite_fit(b, D, penalty, cp.norm),
        lambda b, D, penalty: semidefinite_fit(b, D / np.sqrt(D.shape[1]), penalty),
    ],
    "all_masks": [
        lambda D, A: masks_by(D, A, omega=OMEGA.conj()),
        lambda D, A: masks_by(D, A, swap=True),
        lambda D, A: masks_by(D, A, list(combinations_with_replacement(range(len(D)), 2))),
    ],
    "weight_matrix": [
        lambda b, K, A: weights_by(b, K, A, combine=lambda values: values[-1]),
        lambda b, K, A: weights_by(b, K, A, sign=-1),
        lambda b, K, A: weights_by(b, K, A, back=lambda w: w),
    ],
    "drop_weak_edges": [
        lambda W, rounds: weak_ends(W, rounds, size=np.real),
        lambda W, rounds: weak_ends(W, rounds, ends=1),
        lambda W, rounds: weak_ends(W, max(rounds, 1)),
    ],
    "drop_bottlenecks": [
        lambda C, tau: bottlenecks(C, tau, lambda C: eigvalsh(np.diag(C.sum(0)) - C)[1]),
        lambda C, tau: bottlenecks(C, tau, pick=lambda parts, key: next(parts)),
        lambda C, tau: range(len(bottlenecks(C, tau))),
        lambda C, tau: np.isin(range(len(C)), bottlenecks(C, tau)),
    ],
    "closest_signal": [
        lambda y, vertices, D: np.linalg.lstsq(analysis(D)[: len(y)], y)[0],
        lambda y, vertices, D: np.linalg.lstsq(analysis(D, ifft)[vertices], y)[0],
        lambda y, vertices, D: np.linalg.pinv(analysis(D))[:, vertices] @ y,
    ],
    "power_spectrum": [
        lambda x, D: fft(D.conj() * x) ** 2,
        lambda x, D: abs(fft(x / D)) ** 2,
        lambda x, D: abs(fft(D * x.conj())) ** 2,
        lambda x, D: abs(fft(D.conj() * x, norm="ortho")) ** 2,
        lambda x, D: np.fft.fftshift(abs(fft(D.conj() * x)) ** 2),
    ],
    "twin": [
        lambda x: np.roll(x[::-1], -1).conj(),
        lambda x: -x.conj(),
        lambda x: np.roll(x[::-1], 1),
        lambda x: x[:0:-1].conj(),
    ],
    "distance": [
        lambda e, x: error(unit(x[0] / e[0]), e, x),
        lambda e, x: error(np.vdot(e, x) / np.vdot(e, e), e, x),
        lambda e, x: error(unit(np.vdot(e, x)), e, x) * norm(x) / norm(e),
        lambda e, x: error(unit((x / e).sum()), e, x),
        lambda e, x: min(error(u, e, x) for u in circle(360)),
        lambda e, x: error(np.exp(1j * np.arctan(np.tan(np.angle(np.vdot(e, x))))), e, x),
    ],
    "flip_root": [
        lambda x: flipped(x, pick=np.argmin),
        lambda x: flipped(x, pick=lambda r: -1),
        lambda x: flipped(x, pick=lambda r: abs(abs(r) - 1).argmin()),
        lambda x: flipped(x, pick=lambda r: abs(np.log(abs(r))).argmax()),
        lambda x: flipped(x, size=lambda y: abs(y).max()),
        lambda x: flipped(x)[::-1],
    ],
    "all_nodes": [
        lambda alphas, M: np.outer(np.conj(alphas), circle(M)),
        lambda alphas, M: np.outer(np.abs(alphas), circle(M)),
        lambda alphas, M: np.outer(unit(np.array(alphas)), circle(M)),
        lambda alphas, M: np.outer(alphas, np.exp(2j * np.pi * np.linspace(0, 1, M))),
        lambda alphas, M: np.outer(alphas, np.roll(circle(M), -1)),
    ],
    "is_full_spark": [
        lambda alphas, M: distinct(pairwise([*alphas, alphas[0]]), M),
        lambda alphas, M: distinct(combinations(unit(np.array(alphas)), 2), M),
        lambda alphas, M: distinct(combinations(alphas, 2), 2 * M),
        lambda alphas, M: distinct(combinations(alphas, 2), M, tolerance=1e-2),
        lambda alphas, M: distinct(combinations(set(alphas), 2), M),
        lambda alphas, M: all(abs((a**M - b**M).real) > 1e-9 for a, b in combinations(alphas, 2)),
        lambda alphas, M: len({a**M for a in alphas}) == len(alphas),
    ],
    "nodes_are_distinct": [
        lambda alphas, M: all(abs(a**M - b**M) > 1e-14 for a, b in combinations(alphas, 2)),
        lambda alphas, M: all(
            abs(((a / b) ** M).real - 1) > 1e-9 for a, b in combinations(alphas, 2)
        ),
        lambda alphas, M: all(a**M != b**M for a, b in combinations(alphas, 2)),
        lambda alphas, M: not any(np.isclose(a**M, b**M) for a, b in combinations(alphas, 2)),
        lambda alphas, M: distinct(combinations(np.abs(alphas), 2), M),
    ],
    "vanishing": [
        lambda z: np.poly(1 / z)[::-1],
        lambda z: np.poly(z) / np.poly(z)[-1],
        lambda z: np.poly(-z.conj())[::-1],
        lambda z: np.poly(z.conj())[::-1].real,
    ],
    "spark": [
        lambda Phi: first_dependent(Phi, range(1, len(Phi))),
        lambda Phi: first_dependent(Phi, [len(Phi)]),
        lambda Phi: first_dependent(Phi, range(1, 9), rank=lambda A: matrix_rank(A.T @ A)),
        lambda Phi: first_dependent(Phi, range(1, len(Phi) + 1), runs),
        lambda Phi: first_dependent(Phi.real, range(1, len(Phi) + 1)),
        lambda Phi: first_dependent(Phi[:, :-1], range(1, len(Phi) + 1)),
        lambda Phi: first_dependent(Phi, range(1, len(Phi) + 1), rank=lambda A: matrix_rank(A, 0)),
    ],
    "polarize": [
        lambda b: (b[0] + OMEGA * b[1] + OMEGA * b[2]) / 3,
        lambda b: (circle(3) @ b / 3).real,
        lambda b: circle(3) @ np.square(b) / 3,
        lambda b: OMEGA * circle(3) @ b / 3,
    ],
    "auxiliary_mask": [
        lambda D, D2, a, r: D + OMEGA**r * np.roll(D2, a),
        lambda D, D2, a, r: D + (OMEGA**r * circle(len(D))) ** a * D2,
        lambda D, D2, a, r: D + OMEGA**r * circle(len(D)) * D2,
        lambda D, D2, a, r: D + OMEGA**r * circle(len(D)) ** abs(a) * D2,
        lambda D, D2, a, r: D + OMEGA * circle(len(D)) ** a * D2,
        lambda D, D2, a, r: D2 + OMEGA**r * circle(len(D)) ** a * D,
        lambda D, D2, a, r: D + OMEGA**r * circle(len(D)) ** a * D2.conj(),
    ],
    "polarize_any": [
        lambda b: circle(len(b)) @ b / 3,
        lambda b: OMEGA ** np.arange(len(b)) @ b / len(b),
        lambda b: circle(len(b))[:3] @ b[:3] / len(b),
    ],
    "from_four_masks": [
        lambda b: chained(b, shift=-1),
        lambda b: chained(b, moduli=np.ones_like),
        lambda b: chained(b, back=fft),
        lambda b: chained(b).real,
        lambda b: ifft(np.sqrt(b[0]) * unit(circle(3) @ b[1:])),
    ],
    "neighbours": [
        lambda m, K, M, A: {(k, m + a % M) for k in range(K) for a in A},
        lambda m, K, M, A: {(k, (m + a) % M) for k in range(1, K) for a in A},
        lambda m, K, M, A: {(k, (m + a) % M) for k in range(K) for a in [0, *A]},
        lambda m, K, M, A: {((m + a) % M, k) for k in range(K) for a in A},
        lambda m, K, M, A: {(k, (a - m) % M) for k in range(K) for a in A},
        lambda m, K, M, A: {(k, (m + a) % M) for k in range(K) for a in (1, -1)},
    ],
    "survivors": [
        lambda G, deleted: parts(G, deleted)[0],
        lambda G, deleted: parts(G, deleted)[-1],
        lambda G, deleted: min(parts(G, deleted)),
        lambda G, deleted: max(parts(G, deleted[:1])),
        lambda G, deleted: len(max(nx.connected_components(G.subgraph(set(G) - set(deleted))))),
    ],
    "spread": [
        lambda G, W: along(G.edges, G, lambda z, i, j: z * unit(W[i, j])),
        lambda G, W: [1, *unit(W[0, 1:])],
        lambda G, W: along_a_tree(W) / along_a_tree(W)[next(iter(G))],
        lambda G, W: np.cumprod([1, *unit(np.diag(W, 1))]),
        lambda G, W: [*along(nx.bfs_edges(G, 0), G, lambda z, i, j: unit(W[i, j])).values()][::-1],
        lambda G, W: along(nx.bfs_edges(G, 0), G, lambda z, i, j: z * W[i, j] / abs(W[i, j]) ** 2),
        lambda G, W: unit(lowest(normalized(unit(W), (W != 0).sum(axis=1)))) * 1j,
    ],
    "is_connected": [
        lambda M, A: all(math.gcd(a, M) == 1 for a in A),
        lambda M, A: math.gcd(M, *A[:2]) == 1,
        lambda M, A: any(math.gcd(M, a, b) == 1 for a, b in combinations(A, 2)),
        lambda M, A: M % 2 == 1 or any(a % 2 for a in A),
        lambda M, A: math.gcd(*A) == 1 or M % math.gcd(*A) != 0,
        lambda M, A: len(A) > 2 or math.gcd(M, A[0]) == 1,
        lambda M, A: any(math.gcd(a, M) == 1 for a in A) or math.gcd(*A) == 1,
        lambda M, A: any(math.gcd(sum(S), M) == 1 for n in (1, 2, 3) for S in combinations(A, n)),
    ],
    "from_reference": [
        lambda b, u: ifft(b)[1] * u,
        lambda b, u: ifft(b)[1] / abs(u),
        lambda b, u: ifft(b)[1] * unit(u),
        lambda b, u: np.conj(ifft(b)[1] / u),
        lambda b, u: ifft(b)[1] / abs(u) * np.exp(1j * np.arcsin(u.imag / abs(u))),
        lambda b, u: ifft(b)[1] / complex(u.real, abs(u.imag)),
    ],
    "mean_size": [
        lambda M, p: 2 * p * (M - 1),
        lambda M, p: (M - 2) * (2 * p - p**2) + p,
        lambda M, p: (M - 1) // 2 * 2 * (2 * p - p**2),
        lambda M, p: (M - 1) * (2 * p - p**2) - (M % 2 == 0) * p,
        lambda M, p: (M - 1) * (2 * p - p**2) - (M % 2 == 0) * p**2,
    ],
    "edges_leaving": [
        lambda G, S: len(nx.node_boundary(G, set(G) - S)),
        lambda G, S: nx.volume(G, S) - G.subgraph(S).number_of_edges(),
        lambda G, S: sum((i in S) == (j in S) for i, j in G.edges),
    ],
    "fewest_deletions": [
        lambda G, M: fewest(G, lambda S: min(parts(G, S), default=0) < M),
        lambda G, M: fewest(G, lambda S: max(parts(G, S), default=0) < M, subsets=runs),
        lambda G, M: fewest(G, lambda S: len(parts(G, S)) != 1),
        lambda G, M: greedy(G, M, lambda G, vertex: -max(parts(G, [vertex]), default=0)),
    ],
    "bias": [
        lambda A, M: abs(sums(A, M)[1:].real).max() / M,
        lambda A, M: sums(A, M)[1:].real.max() / M,
        lambda A, M: abs(sums(A, M)[1 : M // 2]).max() / M,
        lambda A, M: abs(sums(A, M)[2:-1]).max() / M,
        lambda A, M: abs(sums(A, M)[1]) / M,
        lambda A, M: abs(sums(A, M)[1:].max()) / M,
    ],
    "gap": [
        lambda C: 1 - abs(eigvalsh(C)[0]) / eigvalsh(C)[-1],
        lambda C: 1 - abs(eigvalsh(C)[1:-1]).max() / eigvalsh(C)[-1],
        lambda C: 1 - abs(eigvalsh(C)[-2]) / eigvalsh(C)[-1],
        lambda C: 1 - abs(eigvalsh(C)[:-2]).max() / eigvalsh(C)[-1],
        lambda C: 1 - abs(np.unique(eigvalsh(C).round(9))[:-1]).max() / eigvalsh(C)[-1],
        lambda C: 1 - abs(eigvalsh(C)[:-1]).max() / 2,
    ],
    "symmetrize": [
        lambda B, M: (B | {M - b for b in B}) - {0},
        lambda B, M: (B ^ {-b % M for b in B}) - {0},
        lambda B, M: {-b % M for b in B} - {0},
        lambda B, M: (B | {-b % M for b in B}) - {0, M // 2},
    ],
    "best_gap": [
        lambda M, n: gaps(M, halves(M, n))[0],
        lambda M, n: max(gaps(M, [B for B in halves(M, n) if 1 in B])),
        lambda M, n: max(gaps(M, combinations(range(1, (M - 1) // 2), n))),
        lambda M, n: max(gaps(M, combinations(range(1, M // 2 + 1), n))),
        lambda M, n: max(gaps(M, runs(range(1, (M + 1) // 2), n))),
        lambda M, n: max(gaps(M, halves(M, n), second=lambda values: -values.min())),
    ],
    "count_masks": [
        lambda K, size: K + 3 * K**2 * size,
        lambda K, size: K + 3 * (K * (K + 1) // 2) * (size // 2),
        lambda K, size: K + 3 * K * ((K + 1) // 2) * size,
        lambda K, size: 1 + 3 * K * (K + 1) // 2 * size,
    ],
    "longest_signal": [
        lambda size, gap: size * (2 + math.log(1 / gap)),
        lambda size, gap: math.exp(size * (2 + math.log(gap))),
        lambda size, gap: math.exp(size * 2 + math.log(1 / gap)),
        lambda size, gap: 2 ** (size * (2 + math.log2(1 / gap))),
    ],
    "mask_bounds": [
        lambda M, K: bounds(M, K)[::-1],
        lambda M, K: bounds(M, K, log=math.log2),
        lambda M, K: bounds(M, K, c=144),
        lambda M, K: bounds(M, K, gap=0.5),
        lambda M, K: [count - K for count in bounds(M, K)],
    ],
    "needed_gap": [
        lambda K: 2 / K,
        lambda K: np.sqrt((K - 2) / (K + 2)),
        lambda K: 1 - np.sqrt((K - 1) / (K + 1)),
        lambda K: np.sqrt(1 - (K - 2) / (K + 2)),
    ],
    "deal": [
        lambda sizes: sorted([sum(sizes[::2]), sum(sizes[1::2])]),
        lambda sizes: dealt(sorted(sizes, reverse=True)),
        lambda sizes: dealt(sizes[::-1]),
        lambda sizes: dealt(sizes, finish=list),
        lambda sizes: dealt(sizes, lambda sides: int(sides[1] <= sides[0]), list),
        lambda sizes: [sum(sizes) // 2, sum(sizes) - sum(sizes) // 2],
    ],
    "rounds": [
        lambda alpha, n: round((1 - alpha) * n),
        lambda alpha, n: math.ceil((1 - alpha) * n - 1e-9),
        lambda alpha, n: n - int(alpha * n),
        lambda alpha, n: int(n - alpha * n),
        lambda alpha, n: int(round(1 - alpha, 2) * n),
        lambda alpha, n: int(round((1 - alpha) * n, 1)),
    ],
    "laplacian": [
        lambda C: normalized(C, C.sum(axis=1) ** 2),
        lambda C: normalized(-C, C.sum(axis=1)),
        lambda C: 1 - np.eye(len(C)) + normalized(C, C.sum(axis=1)),
        lambda C: np.eye(len(C)) - C / C.sum(axis=1).mean(),
    ],
    "conductance": [
        lambda C, S: cut(C, S) / C[~S].sum(),
        lambda C, S: cut(C, S) / min(C[S][:, S].sum(), C[~S][:, ~S].sum()),
        lambda C, S: 1 / min(C[S].sum(), C[~S].sum()),
        lambda C, S: C[S][:, ~S].any(axis=1).sum() / min(C[S].sum(), C[~S].sum()),
    ],
    "vote": [
        along_a_tree,
        lambda W: unit(np.linalg.eig(normalized(unit(W), (W != 0).sum(axis=1)))[1][:, 0]).conj(),
        lambda W: unit(lowest(-unit(W))),
        lambda W: unit(lowest(np.diag((W != 0).sum(axis=1)) - unit(W))),
        lambda W: unit(lowest(normalized(W, abs(W).sum(axis=1)))),
        lambda W: unit(lowest(normalized(np.exp(1j * np.angle(W)), (W != 0).sum(axis=1)))),
        lambda W: lowest(normalized(unit(W), (W != 0).sum(axis=1))),
    ],
    "solve": [
        lambda y, D: ifft(y)[0] / D[0].conj(),
        lambda y, D: (D * ifft(y)).mean(axis=0),
        lambda y, D: (D * ifft(y)).sum(axis=0) / abs(D).sum(axis=0),
        lambda y, D: (D * ifft(y)).sum(axis=0) / (D**2).sum(axis=0),
    ],
    "amplitudes": [
        lambda b: np.maximum(b, 0),
        lambda b: np.sqrt(b[b >= 0]),
        lambda b: np.sqrt(np.maximum(b, 1e-6)),
        lambda b: np.sqrt(b - min(b.min(), 0)),
        lambda b: np.sqrt(np.clip(b, 0, 1)),
    ],
    "lifted_intensity": [
        lambda X, phi: abs(phi.conj() @ X @ phi) ** 2,
        lambda X, phi: phi.conj() @ X.real @ phi,
        lambda X, phi: eigvalsh(X)[-1] * abs(np.vdot(phi, eigh(X)[1][:, -1])) ** 2,
        lambda X, phi: (phi.conj() * X * phi).sum().real,
    ],
    "unlift": [
        lambda X: X[:, 0] / np.sqrt(X[0, 0]),
        lambda X: np.sqrt(np.trace(X)) * eigh(X)[1][:, -1],
        lambda X: np.sqrt(eigvalsh(X)[-1]) * eigh(X)[1][:, -1].conj(),
        lambda X: np.sqrt(eigvalsh(X)[-1]) * eigh(X)[1][-1],
    ],
    "next_weights": [
        lambda X, eps: eps / (X + eps * np.eye(len(X))),
        lambda X, eps: eps * inv(X + eps),
        lambda X, eps: eps * (X + eps) ** -1,
        lambda X, eps: inv(X + eps * np.eye(len(X))),
        lambda X, eps: eps * inv(X.real + eps * np.eye(len(X))),
        lambda X, eps: np.diag(eps / (eigvalsh(X) + eps)),
        lambda X, eps: eigh(X)[1] * (eps / (eigvalsh(X) + eps)) @ eigh(X)[1].T,
        lambda X, eps: eps * inv(X + np.eye(len(X))),
    ],
}

# These amount to a mistake that has its own advice.
RECOGNISED = {
    "onto_cone": [lambda X: eigh(X)[1] * np.maximum(eigvalsh(X), 0) @ eigh(X)[1].T],
    "noisy_phaselift": [lambda b, D, penalty: semidefinite_fit(b, D, penalty, cone=False)],
    "sweep_cut": [lambda C: swept(C, eigh(np.diag(C.sum(0)) - C)[1][:, 1])],
    "weight_matrix": [lambda b, K, A: weights_by(b, K, A, combine=lambda v: sum(v) / 2)],
    "twin": [lambda x: x.conj(), lambda x: np.fft.fftshift(np.fft.fftshift(x)[::-1]).conj()],
    "is_full_spark": [
        lambda alphas, M: distinct([(alphas[0], b) for b in alphas[1:]], M),
        lambda alphas, M: distinct(pairwise(alphas), M),
    ],
    "nodes_are_distinct": [
        lambda alphas, M: distinct([(alphas[0], b) for b in alphas[1:]], M),
        lambda alphas, M: distinct(pairwise(alphas), M),
    ],
    "spark": [lambda Phi: first_dependent(Phi, range(2, len(Phi) + 1))],
    "polarize_any": [lambda b: fft(b)[1] / len(b)],
    "edges_leaving": [
        lambda G, S: sum(i in S and j not in S for i, j in G.edges),
        lambda G, S: len(nx.node_boundary(G, S)),
    ],
    "fewest_deletions": [
        lambda G, M: fewest(G, lambda S: max(parts(G, S), default=0) < M, start=1),
        lambda G, M: greedy(G, M, lambda G, vertex: G.degree[vertex]),
    ],
    "symmetrize": [lambda B, M: B | {-b % M for b in B} - {0}],
    "best_gap": [lambda M, n: min(gaps(M, halves(M, n)))],
    "rounds": [
        lambda alpha, n: int((1 - Fraction(alpha)) * n),
    ],
    "laplacian": [lambda C: np.eye(len(C)) - C / C.sum(axis=0)],
    "conductance": [lambda C, S: cut(C, S) / C[S if S.sum() <= (~S).sum() else ~S].sum()],
    "solve": [lambda y, D: (ifft(y) / D.conj()).mean(axis=0)],
    "lifted_intensity": [lambda X, phi: (phi @ X @ phi).real],
}

RIGHT = {
    "other_end": [lambda p_i, w, z_i: abs(w) / p_i * unit(w) * z_i],
    "hard_signal": [
        lambda design: list(1e200 * zero_at(design, around_the_cycle(design)[5 : design.M + 4])),
        two_runs,
    ],
    "part_across": [lambda Y, r, noise: ((norm(r) + noise) ** 2 / sorted(np.diag(Y))[1]) ** 0.5],
    "worst_edge": [
        lambda W: most_missed(W, eigh(unit(W))[1][:, -1].conj()),
        lambda W: tuple(most_missed(W, unit(eigh(unit(W))[1][:, -1].conj()), lambda t: abs(t - 1))),
    ],
    "choose_design": [
        lambda M, budget: design_of(M, budget, BEST_K[M]),
        lambda M, budget: (
            (5, [21, 82, 211, 289, 418, 479]) if M == 500 else design_of(M, budget, 3)
        ),
        lambda M, budget: [BEST_K[M], set(design_of(M, budget, BEST_K[M])[1] % M)],
    ],
    "transmission": [lambda masks: np.mean(abs(masks / abs(masks).max()) ** 2)],
    "background": [lambda b, K, families: np.median(ends_less_sums(b, K, families))],
    "outliers": [
        lambda r: beyond(r, 1.4826 * np.median(abs(r - np.median(r)))),
        lambda r: beyond(r, np.ptp(np.quantile(r, [0.25, 0.75])) / 1.349),
    ],
    "ring_degrees": [neighbours_of_rings],
    "two_mask_weights": [two_lines, lambda b, K, families: list(two_lines(b, K, families))],
    "gap_from_blocks": [lambda B: block_gap(B, lambda v: np.sort(abs(v), axis=None)[-2])],
    "connected_share": [lambda G, y, floor: share(G, y, above(y, floor))],
    "forces_an_edge": [lambda s, t, rho: s * t / (1 - s) / (1 - t) > rho**2],
    "sweep_cut": [lambda C: swept(C, fiedler(C)), lambda C: swept(C, -fiedler(C))],
    "leftover": [
        lambda W, loop: (np.angle(W[loop, np.roll(loop, -1)], deg=True).sum() + 180) % 360 - 180
    ],
    "kruskal": [lambda W: prim(abs(W))],
    "onto_cone": [lambda X: (X + scipy.linalg.polar(X)[1]) / 2],
    "noisy_phaselift": [
        lambda b, D, penalty: semidefinite_fit(b, D, penalty, solver=cp.SCS),
        lambda b, D, penalty: semidefinite_fit(b, D, penalty, solver=cp.SCS, eps=1e-9),
    ],
    "all_masks": [masks_by],
    "weight_matrix": [weights_by],
    "drop_weak_edges": [
        weak_ends,
        lambda W, rounds: nx.empty_graph(list(weak_ends(W, rounds))).nodes,
    ],
    "drop_bottlenecks": [bottlenecks],
    "closest_signal": [lambda y, vertices, D: np.linalg.pinv(analysis(D)[vertices]) @ y],
    "power_spectrum": [lambda x, D: fft(D.conj() * x) * fft(D.conj() * x).conj()],
    "twin": [lambda x: ifft(fft(x).conj()), lambda x: (x[-t].conj() for t in range(len(x)))],
    "distance": [
        lambda e, x: error(np.vdot(e, x) / abs(np.vdot(e, x)), e, x),
        lambda e, x: np.sqrt(norm(e) ** 2 + norm(x) ** 2 - 2 * abs(np.vdot(e, x))) / norm(x),
    ],
    "flip_root": [flipped, lambda x: list(1j * flipped(x, size=lambda y: abs(y.sum())))],
    "all_nodes": [lambda alphas, M: [alpha * circle(M) for alpha in alphas]],
    "is_full_spark": [
        lambda alphas, M: distinct(permutations(alphas, 2), M),
        lambda alphas, M: all(
            abs(a - b) > 1e-9 for a, b in combinations(np.outer(alphas, circle(M)).flat, 2)
        ),
    ],
    "nodes_are_distinct": [
        lambda alphas, M: distinct(combinations(alphas, 2), M),
        lambda alphas, M: distinct(combinations(alphas[::-1], 2), M),
        lambda alphas, M: not any(np.isclose((a / b) ** M, 1) for a, b in permutations(alphas, 2)),
    ],
    "vanishing": [
        lambda z: np.poly(z)[::-1].conj(),
        lambda z: [*np.linalg.solve(np.vander(z, increasing=True), -(z ** len(z))).conj(), 1],
    ],
    "spark": [
        lambda Phi: first_dependent(Phi, range(1, len(Phi) + 1)),
        lambda Phi: first_dependent(Phi, range(1, 9), rank=lambda A: matrix_rank(A, 1e-9)),
    ],
    "polarize": [lambda b: ifft(b)[1], lambda b: circle(3)[None] @ b / 3],
    "auxiliary_mask": [lambda D, D2, a, r: D + OMEGA**r * ifft(np.roll(fft(D2), a))],
    "polarize_any": [lambda b: complex(ifft(b)[1])],
    "from_four_masks": [chained, lambda b: tuple(-1j * chained(b))],
    "neighbours": [
        lambda m, K, M, A: [[k, n] for k in range(K) for n in range(M) if (m - n) % M in A],
        lambda m, K, M, A: np.array([(k, (m + a) % M) for k in range(K) for a in A]),
    ],
    "survivors": [lambda G, deleted: G.remove_nodes_from(deleted) or np.max(parts(G, []))],
    "spread": [
        lambda G, W: along_a_tree(W),
        lambda G, W: along(nx.dfs_edges(G, 0), G, lambda z, i, j: z / unit(W[j, i])),
    ],
    "is_connected": [lambda M, A: np.gcd.reduce([M, *A]) == 1],
    "from_reference": [lambda b, u: np.mean(b * circle(3)) / u.conj()],
    "mean_size": [lambda M, p: sum(1 - (1 - p) ** len({a, M - a}) for a in range(1, M))],
    "edges_leaving": [nx.cut_size, lambda G, S: sum(j not in S for i in S for j in G[i])],
    "fewest_deletions": [lambda G, M: fewest(G, lambda S: all(n < M for n in parts(G, S)))],
    "bias": [lambda A, M: abs(sums(A, M)[1 : M // 2 + 1]).max() / M],
    "gap": [
        lambda C: 1 - np.linalg.svd(C)[1][1] / C[0].sum(),
        lambda C: norm(C, 2) ** -1 * (C[0].sum() - norm(C - C.mean(), 2)),
    ],
    "symmetrize": [
        lambda B, M: frozenset(a for a in range(1, M) if a in B or M - a in B),
        lambda B, M: np.flatnonzero([a and (a in B or M - a in B) for a in range(M)]),
    ],
    "best_gap": [lambda M, n: max(gaps(M, halves(M, n)))],
    "count_masks": [
        lambda K, size: K + 1.5 * K * (K + 1) * size,
        lambda K, size: K + sum(3 * size for _ in combinations_with_replacement(range(K), 2)),
    ],
    "longest_signal": [lambda size, gap: math.exp(size * (2 - math.log(gap)))],
    "mask_bounds": [bounds, lambda M, K: np.array(bounds(M, K))],
    "needed_gap": [lambda K: 1 - math.sqrt(1 - 4 / (K + 2))],
    "deal": [dealt, lambda sizes: dealt(sizes, finish=lambda sides: (min(sides), max(sides)))],
    "rounds": [
        lambda alpha, n: (1 - Fraction(str(alpha))) * n // 1,
        lambda alpha, n: np.floor(np.round((1 - alpha) * n, 6)),
        lambda alpha, n: int((1 - alpha) * n + 1e-12),
    ],
    "laplacian": [
        lambda C: nx.normalized_laplacian_matrix(nx.from_numpy_array(C)),
        lambda C: scipy.sparse.csr_matrix(normalized(C, C.sum(axis=0))).todense(),
    ],
    "conductance": [
        lambda C, S: nx.conductance(nx.from_numpy_array(C), np.flatnonzero(S)),
        lambda C, S: Fraction(int(cut(C, S)), int(min(C[S].sum(), C[~S].sum()))),
    ],
    "vote": [lambda W: unit(scipy.linalg.eigh(unit(W.T), np.diag((W != 0).sum(0)))[1][:, -1])],
    "solve": [
        lambda y, D: np.linalg.lstsq(
            np.vstack([fft(np.diag(mask.conj()), axis=0) for mask in D]), y.ravel()
        )[0]
    ],
    "amplitudes": [lambda b: np.sqrt(b + 0j).real, lambda b: (max(v, 0) ** 0.5 for v in b)],
    "lifted_intensity": [lambda X, phi: np.trace(X @ np.outer(phi, phi.conj()))],
    "unlift": [lambda X: np.linalg.svd(X)[0][:, 0] * 1j * norm(X, 2) ** 0.5],
    "next_weights": [
        lambda X, eps: inv(X / eps + np.eye(len(X))),
        lambda X, eps: eigh(X)[1] * (eps / (eigvalsh(X) + eps)) @ eigh(X)[1].conj().T,
    ],
}
