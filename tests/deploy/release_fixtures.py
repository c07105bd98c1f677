"""Makes the files that stand for what this version stores: see write_release.py."""

import gzip
import json
import re
import shutil
import sqlite3
from contextlib import closing

import numpy as np
from cluster import cluster_on
from command_line import ROOT, wait_until
from drawn_studies import as_flags, draw_study, write_files
from google.protobuf.message_factory import GetMessageClass
from message_fields import compile_protos, declared, used
from release_requests import FILE, file_content, place_file, requests
from samples import RESPONSES, classification, regression

from grouppath.v1 import data_pb2, fit_pb2, model_pb2

SHORT = ["--n-lambda=6", "--lambda-min-ratio=0.05", "--no-early-stop", "--tolerance=1e-12"]
PREDICTIONS = {
    "kinds": [
        "--type response",
        "--type response --lambda min",
        "--type link --lambda 0.05 --gamma 0.5",
        "--type class",
    ],
    "amounts": ["", "--lambda 0.7"],
    "study": ["--type response --lambda last", "--type link --lambda min"],
}
# Everything else in a stored message must occur in the fixtures.
NOT_NEEDED = {
    # Stored messages leave these to the columns and to other rows.
    "FitRequest": "data dataset_id name omit_coefficients",
    "FitJob": "state solved_points solved_folds attempts "
    "create_time start_time end_time error model",
    "Refit": "lambda",
    "Dataset": "create_time",
    "Model": "create_time points",
    "ModelSummary": "create_time",
    "FitError": "code message",
    "TaskProgress": "solved_tasks seconds_left",
    "FIT_STATE": "QUEUED RUNNING SUCCEEDED FAILED CANCELLED",
    # Outcomes that only describe a fit, and that no reader acts on.
    "CERTIFICATE": "GRADIENT_NORM",
    "RELAXATION": "TOO_MANY_FEATURES SEPARABLE NOT_CONVERGED",
    "STOP_REASON": "DEVIANCE_EXPLAINED DEVIANCE_FLAT MAX_FEATURES NOTHING_TO_FIT",
    "Result": "warnings",
}


def with_sites(table, seed):
    return table.assign(
        site=np.random.default_rng(seed).choice(["north", "süd", "west"], len(table))
    )


def tables():
    kinds = with_sites(classification(90, 3, seed=1), 1)
    kinds.loc[(kinds.site == "süd") & (kinds.index % 2 == 0), "kind"] = "cat"
    return kinds, regression(30, 3, seed=2), with_sites(regression(8, 3, seed=3), 3)


def study_command(cli):
    """The flags of a fit that uses most of what the command line has, and rows to predict."""
    wanted = (
        "gaps classes covariates site fold_groups cv_repeats alphas held_out relax offset groups"
    )
    fixed = dict.fromkeys(wanted.split(), True) | {"drop": False, "in_place": False, "ranks": False}
    chosen = {"impute": "median", "class_weights": "balanced", "measure": "auc", "stability": 600}
    study = draw_study(2, form="csv", folds="cv", weights=True, **fixed, **chosen)
    x, y = write_files(study, cli.folder)
    rows = study.x.join(study.samples).head(12)
    return ["fit", "--x", x, "--y", y, *as_flags(study, cli.folder)], rows


def fill(cluster):
    """Leaves named models, a kept data set, and fits that are cancelled, queued and half done.

    Returns the other files, by name.
    """
    cli = cluster.cli
    kinds, amounts, rows = tables()
    place_file(file_content(), cli.folder / "root")
    (replica,) = cluster.add(1, "--workers", 1, "--drain-seconds", 0, "--data-root", "root")
    client = replica.client
    cli.env["GROUPPATH_SERVER"] = replica.address
    chosen = "--cv", 3, "--relax", "--name", "kinds"
    cli.run("fit", cli.write("kinds.csv", kinds), "--target", "kind", *SHORT, *chosen)
    y = amounts[RESPONSES.split(",")]
    dataset = client.upload_dataset(amounts.drop(columns=y.columns), y, name="kept")
    cli.run("fit", "--dataset", dataset.id, *SHORT, "--name", "amounts")
    cli.run("fit", "--dataset", dataset.id, *SHORT, "--ranks", 2, "--name", "ranks")
    study, study_rows = study_command(cli)
    cli.run(*study, "--name", "study")
    for request in requests():
        client._connection.call("CreateFit", request, fit_pb2.FitJob)
        cli.run("watch", request.name)

    files = {"rows.csv": rows.to_csv(index=False), "study.csv": study_rows.to_csv(index=False)}
    predictions = []
    for model, cases in PREDICTIONS.items():
        name = "study.csv" if model == "study" else "rows.csv"
        for flags in cases:
            values = cli.predict(cli.write(name, files[name]), *flags.split(), model=model)
            case = {"model": model, "flags": flags, "rows": name, "values": values.to_dict("list")}
            predictions.append(case)
    files["predictions.json"] = json.dumps(predictions, indent=1) + "\n"
    for name in [model.name for model in client.list_models()]:
        file = "model.json" if name == "kinds" else f"model-{name}.json"
        files[file] = cli.run("export", name).stdout

    endless = cluster.start_endless_fit(replica)
    # These wait for the one worker, which takes the first of them next.
    cli.run(*study, "--name", "half-done", "--detach")
    queued = "--name", "queued", "--detach"
    cli.run("fit", "--dataset", dataset.id, *SHORT, *queued)
    cli.run("refit", "amounts", "--lambda", 0.7, "--name", "refit", "--detach")
    # Only a request keeps its splits.
    splits = requests()[0]
    splits.name = splits.request_id = "splits"
    client._connection.call("CreateFit", splits, fit_pb2.FitJob)
    client.cancel_fit(endless)
    wait_until(lambda: cluster.query("SELECT id FROM rounds WHERE kind = 3 AND solved > 0"))
    replica.drain()
    waiting = cluster.query("SELECT name FROM jobs WHERE state = 1")
    assert sorted(waiting) == ["half-done", "queued", "refit", "splits"]
    return files


def unused_fields(store, scratch):
    """Those that the messages in a SQLite store could have, but that none has."""
    tasks = compile_protos(ROOT / "model/fit", ["task.proto"], scratch)
    round_, result = (
        GetMessageClass(tasks.FindMessageTypeByName(f"grouppath.tasks.{name}"))
        for name in ("Round", "Result")
    )
    parts = [data_pb2.Data, fit_pb2.FitRequest, model_pb2.PathPoint, model_pb2.Model, result]
    queries = {
        kind: f"SELECT bytes FROM stored_parts WHERE kind = {number}"
        for number, kind in enumerate(parts, 1)
    } | {
        data_pb2.Dataset: "SELECT summary FROM datasets",
        fit_pb2.FitJob: "SELECT summary FROM jobs",
        model_pb2.ModelSummary: "SELECT summary FROM models",
        round_: "SELECT message FROM rounds",
    }
    fields = set().union(*(declared(kind.DESCRIPTOR) for kind in queries))
    with closing(sqlite3.connect(store)) as tables:
        assert tables.execute("SELECT MAX(kind) FROM stored_parts").fetchone() == (len(parts),)
        for kind, query in queries.items():
            for (stored,) in tables.execute(query):
                fields -= used(kind.FromString(stored))
    return fields - {
        f"{owner}{'_' if owner.isupper() else '.'}{name}"
        for owner, names in NOT_NEEDED.items()
        for name in names.split()
    }


def write_fixtures(folder, postgres, scratch):
    """Makes `folder`, once all is known to be in order."""
    assert not folder.exists()
    made = scratch / "made"
    for name in ("made", "sqlite", "postgres"):
        (scratch / name).mkdir()
    with cluster_on(postgres, scratch / "sqlite") as cluster:
        store = cluster.store = scratch / "sqlite/store.db"
        for name, text in fill(cluster).items():
            (made / name).write_text(text)
    unused = sorted(unused_fields(store, scratch))
    assert not unused, f"no fit in release_requests.py uses {unused}"
    assert not store.with_name("store.db-wal").exists()
    (made / "store.sqlite.gz").write_bytes(gzip.compress(store.read_bytes(), mtime=0))
    (made / FILE).write_bytes(file_content())

    with cluster_on(postgres, scratch / "postgres") as cluster:
        fill(cluster)
        # Older versions of psql do not know these two commands.
        dump = re.sub(r"(?m)^\\(un)?restrict .*\n", "", postgres.dump(cluster.store))
    (made / "store.sql.gz").write_bytes(gzip.compress(dump.encode(), mtime=0))
    shutil.move(made, folder)
