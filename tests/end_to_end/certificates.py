"""Has the solver's independent checker judge a model, through the program of certify.cc."""

import subprocess

import numpy as np
from command_line import ROOT

CERTIFY = ROOT / "build" / "tests" / "end_to_end" / "certify"


def _lines(title, fields):
    yield title
    for name, values in fields.items():
        if values is not None:
            yield " ".join([name, *(repr(float(value)) for value in np.ravel(values))])


def _point(point):
    copied = ["lambda", "gap", "converged", "objective", "deviance_explained", "support"]
    return {name: getattr(point, name) for name in copied} | {
        "intercepts": point.intercept,
        "coefficients": point.coefficients,
        "relaxed_intercepts": point.relaxed_intercept,
        "relaxed_coefficients": point.relaxed_coefficients,
    }


def verdict_on(model, problem, folder):
    """Either "certified", or the first fault. `problem` has the fields of reference.cc."""
    summary = ["lambda_max", "null_loss", "feature_scales"]
    head = _point(model.null_model) | {name: getattr(model, name) for name in summary}
    lines = [*_lines("data given", problem), *_lines("case null given", head)]
    for point in model.points:
        lines += _lines("case point given", _point(point))
    (folder / "certify.txt").write_text("\n".join(lines))
    result = subprocess.run([CERTIFY, folder / "certify.txt"], capture_output=True, text=True)
    return (result.stdout + result.stderr).strip()
