# One image for the head and for every site. Build it from the top of the repository:
#     docker build --file cluster/Dockerfile --tag distsched:0.1.0 .
FROM python:3.11-slim

# KubeRay's health probes use wget, and ask an agent that comes with ray[default].
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/*

COPY . /source
# hadolint ignore=DL3013
RUN pip install --no-cache-dir /source "ray[default]" \
    && useradd --create-home --uid 1000 planner

# The kernels are compiled for each node's own processor on first use, and kept in this home.
USER 1000
WORKDIR /home/planner
ENV RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
CMD ["distsched", "--help"]
