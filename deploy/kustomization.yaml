# Replicas behind HAProxy. docs/deployment.md lists the secrets that they need.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - kubernetes/replicas.yaml
  - kubernetes/scaling.yaml
  - kubernetes/balancer.yaml

configMapGenerator:
  - name: grouppath-balancer
    files:
      - haproxy.cfg

images:
  # Add newName, with your registry.
  - name: grouppath
    newTag: 0.1.0
