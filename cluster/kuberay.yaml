# A head and two sites, for KubeRay 1.6 or later. See README.md beside this file.
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: distsched
spec:
  rayVersion: "2.61.0"
  authOptions:
    mode: token # KubeRay makes the token and gives it to every pod
  headGroupSpec:
    rayStartParams:
      num-cpus: "0" # the head runs the command and the Coordinator, but no factory
    template:
      spec:
        containers:
          - name: ray
            image: &image distsched:0.1.0
            resources: &resources
              requests: { cpu: "2", memory: 4Gi }
              limits: { cpu: "2", memory: 4Gi }
  workerGroupSpecs:
    - groupName: lyon
      labels: { site: lyon } # the Ray label that distsched reads
      replicas: 1
      minReplicas: 1
      maxReplicas: 1
      rayStartParams: {}
      template:
        spec:
          nodeSelector: { site: lyon } # the Kubernetes nodes that stand there
          containers:
            - { name: ray, image: *image, resources: *resources }
    - groupName: porto
      labels: { site: porto }
      replicas: 1
      minReplicas: 1
      maxReplicas: 1
      rayStartParams: {}
      template:
        spec:
          nodeSelector: { site: porto }
          containers:
            - { name: ray, image: *image, resources: *resources }
