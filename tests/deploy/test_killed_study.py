"""A study with many features at once loses its replica halfway through its half-samples."""

import pytest
from command_line import wait_until
from drawn_studies import as_flags, draw_study, write_files
from study_checks import assert_certified_independently, assert_equals_the_plain_fit


@pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")
@pytest.mark.parametrize("ranks", [False, True])
def test_stability_selection_ends_as_if_no_replica_had_been_killed(cluster, ranks):
    cli = cluster.cli
    wanted = "gaps impute covariates in_place fold_groups alphas classes class_weights"
    fixed = dict.fromkeys(wanted.split(), True) | {"drop": False, "ranks": ranks}
    study = draw_study(4, form="bed", folds="cv", stability=400, **fixed)
    x, y = write_files(study, cli.folder)
    replicas = cluster.add(2, "--read-any-file", "--lease-seconds", 2, "--workers", 1)
    flags = *as_flags(study, cli.folder), "--server", replicas[0].address, "--detach"
    fit = cli.run("fit", "--x", x, "--y", y, *flags).stdout.strip()

    (victim,) = wait_until(lambda: [one for one in replicas if fit in one.running_fits()])
    (survivor,) = (one for one in replicas if one is not victim)
    wait_until(lambda: (job := survivor.client.get_fit(fit)).tasks.solved_tasks > job.planned_folds)
    victim.kill()
    model = survivor.client.watch_fit(fit).result()

    assert survivor.client.get_fit(fit).attempts == 2
    assert_certified_independently(study, model, cli.folder)
    assert_equals_the_plain_fit(study, model, survivor.client)
