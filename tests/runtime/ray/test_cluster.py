"""Searches on a cluster of several nodes."""

import os
import signal
import socket
import subprocess
import sys
import warnings

import pyarrow.parquet as pq
import pytest

import distsched
from distsched.model.checker import check
from distsched.model.errors import ClusterError, DistschedWarning, InputError
from distsched.runtime.engines.engine import Hosting
from distsched.study.cases import comparison
from distsched.study.study import Study
from tests.runtime.ray.command import Solve
from tests.runtime.ray.local_cluster import ROOT, LocalCluster
from tests.runtime.ray.processes import PATIENCE, living, send, titled, wait_until
from tests.runtime.ray.saboteur import Saboteur

PLANTS = distsched.read("ta51", factories=["Lyon", "Porto"])


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster("lyon", "porto", "gdansk", environment=os.environ) as cluster:
        yield cluster
        processes = cluster.processes()
    wait_until(lambda: not living(processes))


def join(cluster, monkeypatch):
    for name, value in cluster.token.items():
        monkeypatch.setenv(name, value)
    return cluster.address


def refusal(folder, address, environment):
    """The message of a command that must end with exit status 3."""
    with Solve(folder, f"ft06 --algorithm maco --address {address}", environment) as solve:
        assert solve.finish() == (3, None)
    assert "Traceback" not in solve.errors
    return solve.errors


def test_the_cluster_listens_on_loopback_only(cluster):
    sockets = [each for process in cluster.processes() for each in process.net_connections()]
    listening = {each.laddr.ip for each in sockets if each.status == "LISTEN"}
    assert {address.removeprefix("::ffff:") for address in listening} == {"127.0.0.1"}


@pytest.mark.thorough
def test_a_site_that_is_slow_to_answer_is_waited_for(cluster, monkeypatch):
    """It comes before any search, which would leave an actor there to vouch for the node."""
    slow, said = cluster.node("gdansk"), []
    options = {"iterations": 1, "workers": 2, "place": {"Porto": "gdansk"}}

    def wake(message, *_):
        said.append(str(message))
        send(slow, signal.SIGCONT)

    send(slow, signal.SIGSTOP)
    try:
        with warnings.catch_warnings(action="always"):
            warnings.showwarning = wake
            result = distsched.solve(PLANTS, address=join(cluster, monkeypatch), **options)
    finally:
        send(slow, signal.SIGCONT)
    assert result.factory_sites == {"Lyon": "lyon", "Porto": "gdansk"}
    assert ["Waiting" in text and "site gdansk" in text for text in said] == [True]


def test_a_study_runs_on_the_cluster(cluster, monkeypatch, tmp_path):
    runs = comparison({"ft06": distsched.read("ft06")}, [2, 3], ["hybrid"], 1, None)
    study = Study(tmp_path, runs, [])
    assert len(list(study.run(Hosting(address=join(cluster, monkeypatch))))) == 2
    assert pq.read_table(tmp_path / "results.parquet")["makespan"].to_pylist() == [47, 47]


def test_factories_run_at_their_sites_and_give_the_schedule_of_one_process(cluster, monkeypatch):
    options = {"iterations": 3, "workers": 2, "seed": 5}
    address = join(cluster, monkeypatch)
    result = distsched.solve(PLANTS, address=address, place={"Porto": "Gdansk"}, **options)
    assert result.factory_sites == {"Lyon": "lyon", "Porto": "gdansk"}
    hosts = [
        len(titled("ray::Factory", cluster.node(site))) for site in ("lyon", "porto", "gdansk")
    ]
    assert hosts == [1, 0, 1]
    alone = distsched.solve(PLANTS, engine="threads", **options)
    assert result.schedule.table == alone.schedule.table


def test_an_unknown_site_is_an_error_that_lists_the_known_ones(cluster, monkeypatch):
    with pytest.raises(InputError, match='"gdansk", "lyon", "porto"'):
        distsched.solve(PLANTS, address=join(cluster, monkeypatch), place={"Lyon": "oslo"})


@pytest.mark.thorough
def test_the_example_runs_beside_another_search_and_neither_is_disturbed(cluster, monkeypatch):
    address = join(cluster, monkeypatch)
    command = [sys.executable, ROOT / "examples" / "plants_on_nodes.py", address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as example:

        def until_the_example_ends(_):
            if example.poll() is not None:
                raise KeyboardInterrupt

        options = {"workers": 1, "time_limit": PATIENCE, "progress": until_the_example_ends}
        result = distsched.solve(PLANTS, address=address, algorithm="maco", **options)
        printed = example.stdout.read()
    assert (result.stop_reason, result.recoveries, example.returncode) == ("interrupted", 0, 0)
    for line in ("Lyon ran at lyon", "Porto ran at porto", "Shipyard ran at gdansk"):
        assert line in printed


@pytest.mark.parametrize("address", ["127.0.0.1", "127.0.0.1:port", "http://127.0.0.1:8265", ""])
def test_a_malformed_address_is_bad_input(address):
    with pytest.raises(InputError, match="HOST:PORT"):
        distsched.solve(PLANTS, address=address)


def test_ray_client_is_refused_with_what_works_instead():
    with pytest.raises(InputError, match="ray job submit"):
        distsched.solve(PLANTS, address="ray://127.0.0.1:10001")


def test_a_submitted_job_uses_the_cluster_that_it_was_submitted_to(cluster, monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", join(cluster, monkeypatch))
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    result = distsched.solve(PLANTS, iterations=1, workers=2)
    assert result.factory_sites == {"Lyon": "lyon", "Porto": "porto"}


def test_a_fixed_cluster_is_not_waited_for_when_workers_exceed_its_cpus(cluster, monkeypatch):
    with warnings.catch_warnings(action="error", category=DistschedWarning):
        address = join(cluster, monkeypatch)
        result = distsched.solve(PLANTS, address=address, iterations=1, workers=9, actors=2)
    assert result.stop_reason == "iterations"


def test_an_address_where_nothing_listens_is_refused():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(ClusterError, match="Nothing answers"):
            distsched.solve(PLANTS, address=f"127.0.0.1:{unused.getsockname()[1]}")


@pytest.mark.thorough
def test_an_address_where_something_else_listens_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        address = f"127.0.0.1:{mute.getsockname()[1]}"
        assert "Cannot join" in refusal(tmp_path, address, {"RAY_AUTH_TOKEN": "any"})


def test_a_wrong_token_is_refused(cluster, tmp_path):
    environment = cluster.token | {"RAY_AUTH_TOKEN": "wrong"}
    assert "RAY_AUTH_TOKEN" in refusal(tmp_path, cluster.address, environment)


def test_another_version_of_ray_is_refused(cluster, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import ray; ray.__version__ = '2.0.0'")
    message = refusal(tmp_path, cluster.address, cluster.token | {"PYTHONPATH": str(tmp_path)})
    assert "Version mismatch" in message
    assert "2.0.0" in message


def test_another_version_of_the_package_is_refused(cluster, tmp_path):
    site = tmp_path / "site"  # Ray would show the working folder to the nodes too
    (site / "distsched-99.dist-info").mkdir(parents=True)
    (site / "distsched-99.dist-info" / "METADATA").write_text("Name: distsched\nVersion: 99")
    message = refusal(tmp_path, cluster.address, cluster.token | {"PYTHONPATH": str(site)})
    assert "this machine has distsched 99" in message


def test_a_node_without_the_package_is_refused(tmp_path):
    site = tmp_path / "site"
    site.mkdir()
    (site / "sitecustomize.py").write_text(
        "import sys\nif 'default_worker' in str(sys.orig_argv): sys.modules['distsched'] = None"
    )
    with LocalCluster(environment=os.environ | {"PYTHONPATH": str(site)}) as cluster:
        assert "has no distsched" in refusal(tmp_path, cluster.address, cluster.token)


def test_a_search_outlives_a_killed_node_and_a_frozen_one(monkeypatch):
    with LocalCluster("lyon", "porto", environment=os.environ) as cluster:

        def kill_porto():
            if titled("ray::Coordinator", cluster.node("lyon") + cluster.node("porto")):
                pytest.skip("Ray 2.52 can make any node of this address the caller's own")
            send(cluster.node("porto"))

        saboteur = Saboteur(kill_porto, lambda: send(cluster.node("lyon"), signal.SIGSTOP))
        result = saboteur.solve(PLANTS, address=join(cluster, monkeypatch), workers=2)
    assert (result.recoveries, result.stop_reason) == (2, "interrupted"), saboteur.warnings
    assert '"Porto" on 127.0.0.1 (site porto)' in saboteur.warnings[0]
    assert result.factory_sites == {"Lyon": None, "Porto": None}
    assert saboteur.makespans == sorted(saboteur.makespans, reverse=True)
    assert not check(PLANTS, result.schedule)


@pytest.mark.thorough
def test_a_lost_cluster_leaves_the_best_schedule_and_status_3(tmp_path):
    with LocalCluster(environment=os.environ) as cluster:
        options = f"ta51 --factories 2 --actors 1 --time-limit 600 --address {cluster.address}"
        with Solve(tmp_path, options, cluster.token) as solve:
            solve.wait_until_saved()
            send(cluster.processes()[1:])
            solve.plan.unlink()
            status, summary = solve.finish()
    assert (status, summary["stop_reason"]) == (3, "cluster_lost")
    assert "Traceback" not in solve.errors
    assert solve.plan.exists()
