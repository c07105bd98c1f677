"""Writes conic_paths.txt, for the models that glmnet lacks: `python conic.py`, in this folder.

It needs `pip install cvxpy clarabel`. support/reference.h describes the format.
"""

import clarabel
import cvxpy as cp
import numpy as np

random = np.random.default_rng(2013)
N, P, M = 33, 8, 3
GROUPS = np.array([7, 7, -1, 3, 7, 3, 0, 0])
FACTORS = np.array([1, 1, 0.5, 2, 1, 2, 0.7, 0.7])
LOWER = np.array([-0.1, 0, -np.inf, -0.3, 0, -np.inf, -0.05, 0])
UPPER = np.array([0.15, np.inf, 0.1, 0, 0.2, np.inf, 0.05, 0])


def draw(multinomial):
    x = (random.standard_normal((N, P)) + 0.6 * random.standard_normal((N, 1))) * FACTORS + 0.4
    x = np.round(x * (random.random((N, P)) > 0.3), 1)
    link = x[:, :4] @ random.normal(0, 0.6, (4, M))
    if multinomial:
        y = np.eye(M)[(link + random.gumbel(size=(N, M))).argmax(axis=1)]
    else:
        y = np.round((link + random.standard_normal((N, M)) + 1) * [1, 2, 0.5], 1)
    return {"rows": N, "multinomial": multinomial, "x": x, "y": y}


def solve(case, lam):
    """The optimal objective and the first three rows' fitted values."""
    x, y, multinomial = case["x"], case["y"], case["multinomial"]
    alpha, tau = case.get("alpha", 1), case.get("entrywise", 0)
    offset = case.get("offset", np.zeros((N, M)))
    w = case.get("weights", np.ones(N))
    observed = ~np.isnan(y)
    w = w * observed.any(axis=1)
    w = w / w.sum()

    def deviations(matrix):
        own = w[:, None] * ~np.isnan(matrix)
        own, matrix = own / own.sum(axis=0), np.nan_to_num(matrix)
        return np.sqrt((own * (matrix - (own * matrix).sum(axis=0)) ** 2).sum(axis=0))

    feature_scale = deviations(x) if case.get("standardize", 1) else np.ones(P)
    response_scale = deviations(y - offset) if case.get("standardize_response") else np.ones(M)
    excluded = case.get("exclude", [])
    factors = case.get("penalty_factors", np.ones(P))
    factors = factors / np.where(np.isin(range(P), excluded), 1, factors).mean()

    b, intercept = cp.Variable((P, M)), cp.Variable((1, M))
    link = x @ b + np.ones((N, 1)) @ intercept + offset
    if multinomial:
        loss = w @ (cp.log_sum_exp(link, axis=1) - cp.sum(cp.multiply(y, link), axis=1))
    else:
        roots = observed * np.outer(np.sqrt(w), 1 / response_scale)
        loss = cp.sum_squares(cp.multiply(roots, np.nan_to_num(y) - link)) / 2

    scaled = cp.multiply(np.outer(feature_scale, 1 / response_scale), b)
    groups = case.get("groups", np.arange(P))
    penalty = 0
    for label in np.unique(groups):
        members = np.flatnonzero(groups == label)
        block = scaled[members]
        penalty += factors[members[0]] * (
            alpha * (1 - tau) * np.sqrt(len(members)) * cp.norm(block, "fro")
            + alpha * tau * cp.sum(cp.abs(block))
            + (1 - alpha) / 2 * cp.sum_squares(block)
        )

    lower = np.broadcast_to(case.get("lower_limits", -np.inf), P)
    upper = np.broadcast_to(case.get("upper_limits", np.inf), P)
    constraints = [b[j] >= lower[j] for j in np.flatnonzero(np.isfinite(lower))]
    constraints += [b[j] <= upper[j] for j in np.flatnonzero(np.isfinite(upper))]
    constraints += [b[j] == 0 for j in excluded]
    if not case.get("intercept", 1):
        constraints.append(intercept == 0)
    problem = cp.Problem(cp.Minimize(loss + lam * penalty), constraints)
    problem.solve(solver=cp.CLARABEL, tol_gap_abs=1e-9, tol_gap_rel=1e-9, max_step_fraction=0.9)
    assert problem.status == cp.OPTIMAL, problem.status

    fitted = link.value[:3]
    if multinomial:
        fitted = np.exp(fitted) / np.exp(fitted).sum(axis=1, keepdims=True)
    return problem.value, fitted


def cases(multinomial):
    limits = {"lower_limits": LOWER, "upper_limits": UPPER}
    rows = {
        "weights": np.round(random.uniform(0.2, 3, N), 1) * (np.arange(N) % 9 != 4),
        "offset": np.round(random.normal(0, 0.5, (N, M)), 1),
    }
    free = {"groups": GROUPS, "penalty_factors": FACTORS * (GROUPS != 3)}
    everything = {"alpha": 0.7, "entrywise": 0.3, "exclude": [4], **free, **limits, **rows}
    yield "groups", {"groups": GROUPS}
    yield "one_group", {"groups": np.zeros(P)}
    yield "ungrouped", {"entrywise": 1}
    yield "sparse_group", {"entrywise": 0.4}
    yield "sparse_groups_net", {"groups": GROUPS, "entrywise": 0.5, "alpha": 0.5}
    yield "group_factors", {"groups": GROUPS, "penalty_factors": FACTORS}
    yield "unpenalised_group", free
    yield "positive", {"lower_limits": 0}
    yield "limits", limits
    yield "ridge_limits", {"alpha": 0, **limits}
    yield "group_limits", {"groups": GROUPS, **limits}
    yield "ungrouped_limits", {"entrywise": 1, **limits}
    yield "everything", everything
    yield "everything_lasso", everything | {"alpha": 1}
    yield "everything_raw", everything | {"intercept": 0, "standardize": 0}
    if not multinomial:
        yield "everything_scaled_response", everything | {"standardize_response": 1}


def write(out, heading, fields):
    print(heading, file=out)
    for name, values in fields.items():
        print(name, *(f"{value:.10g}" for value in np.ravel(values).astype(float)), file=out)


def main():
    with open("conic_paths.txt", "w") as out:
        versions = f"cvxpy {cp.__version__} and Clarabel {clarabel.__version__}"
        print(f"# Written by conic.py with {versions}", file=out)
        grids = {
            "gaussian": [1, 0.2, 0.02],
            "multinomial": [0.15, 0.05, 0.01],
            "gaps": [1, 0.2, 0.02],
        }
        for family, grid in grids.items():
            data = draw(family == "multinomial")
            if family == "gaps":
                data["y"][random.random((N, M)) < [0.1, 0.4, 0]] = np.nan
                data["y"][7] = np.nan
            write(out, f"data {family}", data)
            for name, options in cases(data["multinomial"]):
                objective, fitted = zip(*(solve(data | options, lam) for lam in grid), strict=True)
                results = {"grid": grid, "objective": objective, "fitted": np.round(fitted, 6)}
                write(out, f"case {family}_{name} {family}", options | {"lambda": grid} | results)


if __name__ == "__main__":
    main()
