# A Service alone balances connections, and a gRPC client keeps one. HAProxy balances calls.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: grouppath-balancer
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: grouppath-balancer
  template:
    metadata:
      labels:
        app.kubernetes.io/name: grouppath-balancer
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 99
        runAsGroup: 99
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: grouppath-balancer
      containers:
        - name: haproxy
          image: haproxy:2.6
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef:
                  fieldPath: metadata.namespace
            # HAProxy ignores search domains.
            - name: REPLICAS
              value: grouppath-replica.$(NAMESPACE).svc.cluster.local
            - name: TLS_CERT
              value: /etc/tls/tls.crt
          ports:
            - name: grpc
              containerPort: 50051
            - name: https
              containerPort: 8080
          resources:
            requests:
              cpu: 250m
              memory: 128Mi
            limits:
              memory: 512Mi
          livenessProbe:
            httpGet:
              path: /healthz
              port: https
              scheme: HTTPS
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /healthz
              port: https
              scheme: HTTPS
            periodSeconds: 5
          lifecycle:
            # Connections keep coming until every node has heard that this pod is leaving.
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: configuration
              mountPath: /usr/local/etc/haproxy
              readOnly: true
            - name: tls
              mountPath: /etc/tls
              readOnly: true
      volumes:
        - name: configuration
          configMap:
            name: grouppath-balancer
        - name: tls
          secret:
            secretName: grouppath-tls
---
# What clients connect to.
apiVersion: v1
kind: Service
metadata:
  name: grouppath
spec:
  selector:
    app.kubernetes.io/name: grouppath-balancer
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
    - name: https
      port: 443
      targetPort: https
