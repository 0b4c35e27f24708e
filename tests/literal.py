"""Equations 6, 9, 10 and 11 of Dickens and Goette, term by term as printed, with Gauss-Legendre quadrature.

This is the oracle for the fast integrals and the baseline for their speed. It shares no code with them. The
innermost integrals are Weibull CDFs; the rest run over the error's quantile.
"""

import numpy as np
from scipy.special import gamma

MASS_POINTS = np.concatenate([np.arange(-24.5, 0), [0], np.arange(0.5, 50)]) / 100
EDGES = np.concatenate([[-np.inf], np.arange(-24, 0) / 100, [-0.00017, 0.00017], np.arange(1, 50) / 100, [np.inf]])


def W(x, a, b):
    return 0.5 + 0.5 * np.sign(x) * (1 - np.exp(-((np.abs(x) / b) ** a)))


def integral(f, upper, a, b, nodes):
    """The integral of f(η) w(η | a, b) from minus infinity to `upper`."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    top = W(np.asarray(upper, float), a, b)[..., None]
    u = np.clip(top * (points + 1) / 2, 1e-300, 1 - 1e-16)
    eta = np.sign(u - 0.5) * b * (-np.log(2 * np.minimum(u, 1 - u))) ** (1 / a)
    return (f(eta) * top / 2 * weights).sum(-1)


def R(p, c, a, before, now, nodes):
    x = EDGES[:, None] - MASS_POINTS
    B = integral(lambda y: W(x[..., None] - y, a, now), np.inf, a, before, nodes)
    below = (1 - p) * c**2 * B + (1 - p) * c * (1 - c) * (W(x, a, now) + W(x, a, before))
    return np.diff(below + (1 - (1 - p) * (2 * c - c**2)) * (x > 0), axis=0)


def S(L, U, p, c, a, before, now, after, nodes):
    qi, qj = MASS_POINTS[:, None], MASS_POINTS[None, :]

    def C(x, y):
        return integral(lambda e: W(x[..., None] - e, a, before) * W(y[..., None] - e, a, after), np.inf, a, now, nodes)

    def D1(x, y, other):
        return integral(lambda e: W(y[..., None] - e, a, other), x, a, now, nodes)

    def D2(x, y, other):
        return integral(lambda e: 1 - W(e - x[..., None], a, other), y, a, now, nodes)

    # D1 is printed with the upper limit η + y; only y - η agrees with C and with simulation.
    down, up, next_down, next_up = L - qi, qi - U, L - qj, qj - U
    return (
        (1 - p) * c**3 * (C(down, next_up) + C(up, next_down))
        + (1 - p) * c**2 * (1 - c) * (D2(down, next_up, before) + D1(next_down, up, before))
        + (1 - p) * (1 - c) * c**2 * (D2(next_down, up, after) + D1(down, next_up, after))
        + (1 - p) * (1 - c) ** 2 * c * (W(np.minimum(down, next_up), a, now) + W(np.minimum(next_down, up), a, now))
        + (1 - p)
        * c**2
        * (1 - c)
        * (W(down, a, before) * W(next_up, a, after) + W(next_down, a, after) * W(up, a, before))
        + (1 - p) * (1 - c) ** 2 * c * ((down > 0) * W(next_up, a, after) + W(next_down, a, after) * (up > 0))
        + (1 - p) * c * (1 - c) ** 2 * (W(down, a, before) * (next_up > 0) + (next_down > 0) * W(up, a, before))
        + (p + (1 - p) * (1 - c) ** 3) * (((down > 0) & (next_up > 0)) * 1.0 + ((next_down > 0) & (up > 0)))
    )


def predicted_switchers(p, c, a, shares, autocovariances, switchers, nodes):
    """One evaluation of the printed objective, up to its weights: eq. 11, then 10, then 8."""
    b = np.sqrt(-autocovariances / ((1 - p) * c * gamma(1 + 2 / a)))
    b = np.concatenate([b[:1], b, b[-1:]])
    m = [np.linalg.solve(R(p, c, a, b[t], b[t + 1], nodes), row) for t, row in enumerate(shares)]
    return np.array(
        [[m[t] @ S(L, U, p, c, a, *b[t : t + 3], nodes) @ m[t + 1] for L, U in switchers] for t in range(len(m) - 1)]
    )
