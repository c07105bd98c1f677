# One fit on four pods, for Kubeflow's MPI operator. The launcher pod runs the command line, and
# that runs mpirun, which reaches the workers by ssh with the operator's keys and host file.
#
# You provide the image, with the packages grouppath, grouppath-mpi and openssh-server, and the
# claim grouppath-data, which must be ReadWriteMany and have the two files. See docs/ranks.md.
apiVersion: kubeflow.org/v2beta1
kind: MPIJob
metadata:
  name: grouppath-fit
spec:
  slotsPerWorker: 1
  launcherCreationPolicy: WaitForWorkersReady
  runPolicy:
    cleanPodPolicy: Running
    # grouppath starts the ranks again by itself.
    backoffLimit: 0
  mpiReplicaSpecs:
    Launcher:
      replicas: 1
      restartPolicy: Never
      template:
        spec:
          enableServiceLinks: false
          containers:
            - name: launcher
              image: grouppath-mpi
              command: [grouppath, fit]
              args:
                - --ranks=4
                # As many as a worker's limit, which its processes cannot see.
                - --threads=8
                - --x=/data/cohort.bed
                - --y=/data/traits.csv
                - --in-place
                - --output=/data/model.json
              env:
                - name: GROUPPATH_LAUNCHER
                  value: mpirun --allow-run-as-root
                - name: GROUPPATH_RANK_FOLDER
                  value: /data
                - name: GROUPPATH_STORE
                  value: /tmp/store.db
              resources:
                limits:
                  cpu: 1
                  # Each rank may hold columns in up to an eighth of this.
                  memory: 16Gi
              volumeMounts:
                - name: data
                  mountPath: /data
          volumes:
            - name: data
              persistentVolumeClaim:
                claimName: grouppath-data
    Worker:
      replicas: 4
      template:
        spec:
          containers:
            - name: worker
              image: grouppath-mpi
              # The operator's keys are in a folder that others may write to.
              command: [/usr/sbin/sshd, -De, -o, StrictModes=no]
              readinessProbe:
                tcpSocket:
                  port: 22
              resources:
                limits:
                  cpu: 8
                  memory: 16Gi
              volumeMounts:
                - name: data
                  mountPath: /data
          volumes:
            - name: data
              persistentVolumeClaim:
                claimName: grouppath-data
