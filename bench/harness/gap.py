"""The duality gap of anybody's path. It shares no code with the solver."""

import math

import numpy as np
from scipy.special import entr

from .problem import Array, Point, Problem


def _cross_entropy(y: Array, link: Array) -> tuple[float, Array]:
    """The multinomial loss, and the probabilities."""
    shifted = link - link.max(axis=1, keepdims=True)
    odds = np.exp(shifted)
    total = odds.sum(axis=1, keepdims=True)
    return float(np.log(total).sum() - np.vdot(y, shifted)) / len(y), odds / total


def _loss_and_residual(problem: Problem, link: Array) -> tuple[float, Array]:
    """Solves the intercept first: a dual point needs that, and peers leave it inexact."""
    y = problem.y
    if not problem.multinomial:
        residual = y - link
        residual -= residual.mean(axis=0)
        return float(np.vdot(residual, residual)) / (2 * len(y)), residual
    loss, fitted = _cross_entropy(y, link)
    for _ in range(50):
        gradient = (y - fitted).mean(axis=0)
        if abs(gradient).max() < 1e-10:
            break
        hessian = np.diag(fitted.mean(axis=0)) - fitted.T @ fitted / len(y)
        step = np.linalg.lstsq(hessian, gradient, rcond=1e-12)[0]
        link = link + step / max(1, abs(step).max())
        loss, fitted = _cross_entropy(y, link)
    return loss, y - fitted


def objective_and_dual(problem: Problem, lam: float, point: Point) -> tuple[float, float]:
    """Upper and lower bounds on the optimum at `lam`, for a standardised problem."""
    x, y, n = problem.x, problem.y, len(problem.y)
    loss, residual = _loss_and_residual(
        problem, point.intercept + x[:, point.support] @ point.values
    )
    sizes = abs(point.values) if problem.ungrouped else np.linalg.norm(point.values, axis=1)
    theta = residual * lam / max(lam, problem.dual_norm(x.T @ residual / n))
    if problem.multinomial:
        dual = entr(np.maximum(y - theta, 0)).sum() / n
    else:
        dual = np.vdot(theta, y - theta / 2) / n
    return loss + lam * float(sizes.sum()), float(dual)


def worst_gap(problem: Problem, path: list[Point]) -> float:
    """The largest gap as a share of the null loss; infinite if a point is missing or not finite."""
    finite = all(np.isfinite(p.values).all() and np.isfinite(p.intercept).all() for p in path)
    if len(path) != len(problem.lambdas) or not finite:
        return math.inf
    null_loss, _ = _loss_and_residual(problem, np.zeros_like(problem.y))
    bounds = (objective_and_dual(problem, *at) for at in zip(problem.lambdas, path, strict=True))
    return max(primal - dual for primal, dual in bounds) / null_loss
