apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: grouppath-replica
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: grouppath-replica
  minReplicas: 2
  # A replica opens up to 12 connections, and PostgreSQL allows 100 by default.
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
  behavior:
    # A replica that leaves hands its long fits back, and they are solved again.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - type: Pods
          value: 1
          periodSeconds: 300
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: grouppath-replica
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: grouppath-replica
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: grouppath-balancer
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: grouppath-balancer
