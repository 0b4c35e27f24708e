"""An economy that obeys the wage and price model exactly, built without the solver."""

import numpy as np

TRUTH = {"beta": 0.967, "rho_p": 0.226, "rho_w": 0.058, "eta_c": 2.41, "eta_h": -0.891, "zeta": 0.0255, "gamma": 0.04}
REAL_SIDE = np.array(
    [
        [0.05, -0.10, 0.08, 0, 0, 0.05, 0.02, 0.00, 0, 0],
        [0.25, 1.30, -0.10, 0, 0, 0.10, -0.42, 0.05, 0, 0],
        [-0.10, -0.35, 0.80, 0, 0, 0.05, 0.33, 0.05, 0, 0],
    ]
)
SHOCKS = np.array([0.008, 0.006, 0.006, 0.0025, 0.006])


def exact_var(beta, rho_p, rho_w, eta_c, eta_h, zeta, gamma):
    """The coefficients of a VAR(2) in (dq, h, cy, pi, s) whose forecasts satisfy equations 20 and 21.

    Guess that this quarter's inflation and labour share are linear in last quarter's values and the real side's state,
    put that guess into the two equations as the expectation, and repeat until it stops changing.
    """
    unit = np.eye(10)
    dq, h, cy, pi, s = unit[:5]
    real = np.vstack([REAL_SIDE, np.zeros((2, 10)), unit[:5]])
    ahead = sum(dq @ np.linalg.matrix_power(real, j) for j in range(1, 400))
    flexible = ahead + eta_c * (cy + h - ahead) + eta_h * h
    forecast = np.zeros((2, 10))
    for _ in range(3000):
        next_pi, next_s = forecast
        wage_growth, next_wage_growth = s - unit[9] + pi + dq, next_s - s + next_pi + dq @ real
        prices = pi - rho_p * unit[8] - zeta * s - beta * (next_pi - rho_p * pi)
        wages = wage_growth - rho_w * unit[8] - gamma * (flexible - s) - beta * (next_wage_growth - rho_w * pi)
        # Both are zero in expectation, and all but their terms in pi and s are already forecast by `real`.
        equations = np.array([prices, wages])
        forecast = -np.linalg.solve(equations[:, 3:5], equations @ real)
    return np.vstack([REAL_SIDE, forecast])


def simulate(coefficients, quarters, rng):
    state, rows = np.zeros(10), []
    for shock in SHOCKS * rng.standard_normal((quarters + 200, 5)):
        rows.append(coefficients @ state + shock)
        state = np.concatenate([rows[-1], state[:5]])
    return np.array(rows[200:])
