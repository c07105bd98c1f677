"""Signals, to an ordinary process and to process 1 of a container, which the kernel shields."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from command_line import wait_until
from samples import RESPONSES, regression

CONTAINER = ["unshare", "--map-root-user", "--pid", "--kill-child"]


@pytest.fixture(params=["ordinary", "process 1"])
def start(request, cli):
    """Starts the binary. The result has its `own_pid`."""
    contained = request.param == "process 1"
    if contained and subprocess.run([*CONTAINER, "true"]).returncode != 0:
        pytest.skip("this machine does not allow a process namespace")

    def started(*args):
        process = cli.start(*args, under=CONTAINER if contained else ())
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        process.own_pid = int(wait_until(children.read_text)) if contained else process.pid
        return process

    return started


def await_line(stream, text):
    assert any(text in line for line in iter(stream.readline, "")), f"no line has {text!r}"


def assert_dies_of(number, process):
    os.kill(process.own_pid, number)
    assert process.wait(timeout=60) in (-number, 128 + number)


@pytest.mark.parametrize("second", [signal.SIGTERM, signal.SIGINT])
def test_a_second_signal_ends_a_drain(cli, start, second):
    server = start("serve", "--listen", "127.0.0.1:0", "--http", "off", "--drain-seconds", 3600)
    cli.run(*cli.endless_fit(), "--detach", "--server", server.stdout.readline().split()[1])
    await_line(server.stderr, "fit started")
    os.kill(server.own_pid, signal.SIGTERM)
    await_line(server.stderr, "drain")
    assert_dies_of(second, server)


def test_sigterm_ends_any_other_command(cli, start):
    fit = start(*cli.endless_fit())
    await_line(fit.stderr, "started fit")
    assert_dies_of(signal.SIGTERM, fit)


def test_a_second_ctrl_c_ends_a_command_that_cannot_cancel_its_fit(cli, start):
    server = cli.serve()
    fit = start(*cli.endless_fit(), "--server", server.address, "--retry-timeout", 3600)
    await_line(fit.stderr, "started fit")
    server.kill()
    await_line(fit.stderr, "retrying")
    os.kill(fit.own_pid, signal.SIGINT)
    await_line(fit.stderr, "retrying")
    assert_dies_of(signal.SIGINT, fit)


def test_a_command_waits_for_room_in_the_queue_until_ctrl_c(cli):
    cli.env["GROUPPATH_SERVER"] = cli.serve("--workers", 1, "--max-queued", 1).address
    running = cli.run(*cli.endless_fit(), "--detach").stdout.strip()
    wait_until(lambda: cli.state(running) == "running")
    small = "fit", cli.write("t.csv", regression()), "--target", RESPONSES
    cli.run(*small, "--detach")
    patient, impatient = cli.start(*small), cli.start(*small)
    for command in (patient, impatient):
        await_line(command.stderr, "the service is full")
    impatient.send_signal(signal.SIGINT)
    assert "interrupted" in impatient.communicate()[1]
    cli.run("cancel", running)
    patient.communicate()
    assert patient.returncode == 0 and len(cli.listed("--fits")) == 3
