apiVersion: apps/v1
kind: Deployment
metadata:
  name: grouppath-replica
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: grouppath-replica
  strategy:
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  # The balancer needs this long to find a new replica.
  minReadySeconds: 35
  template:
    metadata:
      labels:
        app.kubernetes.io/name: grouppath-replica
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      # They would add GROUPPATH_… variables to the environment.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: grouppath-replica
      containers:
        - name: grouppath
          image: grouppath
          env:
            - name: GROUPPATH_STORE
              valueFrom:
                secretKeyRef:
                  name: grouppath-store
                  key: url
            - name: GROUPPATH_TOKENS
              value: /etc/grouppath/tokens.txt
            # The names under which browsers reach the dashboard.
            - name: GROUPPATH_ALLOW_HOST
              value: grouppath
            - name: GROUPPATH_DRAIN_SECONDS
              value: "20"
          ports:
            - name: grpc
              containerPort: 50051
            - name: http
              containerPort: 8080
          # A replica sizes its workers and its memory budget from the limits.
          resources:
            requests:
              cpu: "2"
              memory: 4Gi
            limits:
              cpu: "2"
              memory: 4Gi
          startupProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 2
            failureThreshold: 60
          # This passes while the database is away, since a restart would not help.
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tokens
              mountPath: /etc/grouppath
              readOnly: true
      volumes:
        - name: tokens
          secret:
            secretName: grouppath-tokens
---
# Lists the replicas in DNS, for the balancer.
apiVersion: v1
kind: Service
metadata:
  name: grouppath-replica
spec:
  clusterIP: None
  # The balancer checks readiness itself, and would cut the calls of a draining replica that left
  # the list.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: grouppath-replica
  ports:
    - name: grpc
      port: 50051
    - name: http
      port: 8080
