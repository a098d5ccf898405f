"""A program that starts a head without CPUs under Ray's autoscaler, and solves on it.

The autoscaler launches its nodes on this machine. What the program sees goes into seen.json.
"""

import json
import os
import socket
import warnings
from pathlib import Path

import ray
from ray.autoscaler._private.fake_multi_node import node_provider
from ray.autoscaler.v2.sdk import get_cluster_status
from ray.cluster_utils import Cluster

import distsched

HEAD_ID, HEAD_TYPE = node_provider.FAKE_HEAD_NODE_ID, node_provider.FAKE_HEAD_NODE_TYPE
COMMANDS = "initialization setup head_setup worker_setup head_start_ray worker_start_ray"


def start_cluster():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    provider = {
        "type": "external",
        "module": f"{node_provider.__name__}.FakeMultiNodeProvider",
        "gcs_address": f"127.0.0.1:{port}",
        "head_node_id": HEAD_ID,
        "use_node_id_as_ip": True,
        "disable_node_updaters": True,
        "disable_launch_config_check": True,
        "launch_multiple": True,
    }
    node_types = {
        HEAD_TYPE: {"resources": {"CPU": 0}, "node_config": {}, "max_workers": 0},
        "pair": {"resources": {"CPU": 2}, "node_config": {}, "max_workers": 2},
    }
    config = {"cluster_name": "test", "max_workers": 2, "auth": {}, "provider": provider}
    config |= {"head_node_type": HEAD_TYPE, "available_node_types": node_types}
    config |= {f"{kind}_commands": [] for kind in COMMANDS.split()}
    config |= {"file_mounts": {}, "cluster_synced_files": [], "docker": {}}
    config |= {"idle_timeout_minutes": 5, "upscaling_speed": 1}
    Path("config.json").write_text(json.dumps(config))
    os.environ.update(
        RAY_FAKE_CLUSTER="1",
        RAY_OVERRIDE_NODE_ID_FOR_TESTING=HEAD_ID,
        RAY_CLOUD_INSTANCE_ID=HEAD_ID,
        RAY_NODE_TYPE_NAME=HEAD_TYPE,
        AUTOSCALER_UPDATE_INTERVAL_S="1",
    )
    head = {"gcs_server_port": port, "autoscaling_config": "config.json", "no_monitor": False}
    cluster = Cluster()
    cluster.add_node(num_cpus=0, include_dashboard=False, **head)
    return cluster


cluster = start_cluster()
ray.init(cluster.address, log_to_driver=False)
with warnings.catch_warnings(record=True) as caught:
    distsched.solve(distsched.read("ft06"), algorithm="as", iterations=1, workers=2)
requests = get_cluster_status(cluster.address).resource_demands.cluster_constraint_demand
seen = {
    "warnings": [str(each.message) for each in caught],
    "cpus": ray.cluster_resources()["CPU"],
    "still_requested": sum(len(each.bundles_by_count) for each in requests),
}
Path("seen.json").write_text(json.dumps(seen))
os._exit(0)  # the test ends this Ray, which is quicker
