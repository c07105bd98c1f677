"""HAProxy and nginx in front of a cluster, on the configurations that deploy/ ships."""

import http.client
import re
import signal
import ssl
import subprocess
from contextlib import closing, suppress

import grpc
from command_line import ROOT, wait_until
from postgres import free_port, private_host, program

DEPLOY = ROOT / "deploy"


class Balancer:
    def __init__(self, cluster, tls):
        self.cluster, self.folder, self.host = cluster, cluster.cli.folder, private_host()
        self.address = f"{self.host}:{cluster.grpc_port}"
        self.http_address = f"{self.host}:{cluster.http_port}"
        self.certificate = self._certify() if tls else None
        self.flags = ["--server", self.address, *(["--tls-ca", self.certificate] if tls else [])]
        self.client = cluster.connect(self.address, tls_ca=self.certificate)

    def _certify(self):
        (self.folder / "grouppath").mkdir()
        request = f"""openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes
            -subj /CN=balancer -addext subjectAltName=IP:{self.host} -keyout tls.key -out tls.crt"""
        subprocess.run(
            request.split(), cwd=self.folder / "grouppath", check=True, capture_output=True
        )
        return self.folder / "grouppath" / "tls.crt"

    def _start(self, name, *args, env=None):
        with open(self.folder / f"{name}.log", "a") as log:
            process = subprocess.Popen([program(name), *args], env=env, stdout=log, stderr=log)
        self.cluster.cli.processes.append(process)
        return process

    def _await_service(self, process):
        def serves():
            assert process.poll() is None, [
                log.read_text() for log in self.folder.glob("[hn]*.log")
            ]
            with suppress(ConnectionError):
                return self.status("/readyz") == 200

        wait_until(serves)

    def status(self, path, body=None, **headers):
        """The status of an HTTP request."""
        if self.certificate:
            trust = ssl.create_default_context(cafile=self.certificate)
            connection = http.client.HTTPSConnection(self.http_address, context=trust)
        else:
            connection = http.client.HTTPConnection(self.http_address)
        with closing(connection):
            connection.request("GET" if body is None else "POST", path, body, headers)
            return connection.getresponse().status

    def channel(self):
        options = [("grpc.enable_http_proxy", 0)]
        if not self.certificate:
            return grpc.insecure_channel(self.address, options)
        trust = grpc.ssl_channel_credentials(self.certificate.read_bytes())
        return grpc.secure_channel(self.address, trust, options)


class HAProxy(Balancer):
    """Runs the file as it is, and finds the replicas in DNS, as under Compose and Kubernetes."""

    def __init__(self, cluster, tls=True, quiet_timeout=None):
        super().__init__(cluster, tls)
        self._write_hosts()
        port = free_port()
        flags = f"""--no-daemon --conf-file=/dev/null --no-resolv --no-hosts --bind-interfaces
            --listen-address={self.host} --port={port} --local=/test/"""
        self._dns = self._start("dnsmasq", *flags.split(), f"--addn-hosts={self.folder}/hosts")
        wait_until(lambda: "/hosts" in (self.folder / "dnsmasq.log").read_text())
        env = {
            "NAMESERVER": f"{self.host}:{port}",
            "REPLICAS": "replicas.test",
            "REPLICA_GRPC_PORT": cluster.grpc_port,
            "REPLICA_HTTP_PORT": cluster.http_port,
            "GRPC_BIND": self.address,
            "HTTP_BIND": self.http_address,
            "TLS_CERT": self.certificate,
            "QUIET_TIMEOUT": quiet_timeout and f"{quiet_timeout}s",
        }
        env = {name: str(value) for name, value in env.items() if value}
        self._await_service(self._start("haproxy", "-dW", "-f", DEPLOY / "haproxy.cfg", env=env))

    def _write_hosts(self):
        lines = [f"{replica.host} replicas.test\n" for replica in self.cluster.replicas]
        (self.folder / "hosts").write_text("".join(lines))

    def update_dns(self):
        self._write_hosts()
        self._dns.send_signal(signal.SIGHUP)


class Nginx(Balancer):
    """Runs the file with its addresses replaced, since nginx reads none from the environment."""

    def __init__(self, cluster, quiet_timeout=None):
        super().__init__(cluster, tls=True)
        changes = {"listen 50051": f"listen {self.address}"}
        changes["listen 8443"] = f"listen {self.http_address}"
        for number, replica in enumerate(cluster.replicas, 1):
            changes[f"replica-{number}:50051"] = replica.address
            changes[f"replica-{number}:8080"] = f"{replica.host}:{cluster.http_port}"
        if quiet_timeout:
            changes["grpc_read_timeout 60s"] = f"grpc_read_timeout {quiet_timeout}s"
        shipped = (DEPLOY / "nginx.conf").read_text()
        for old, new in changes.items():
            assert shipped.count(old) == 1, old
            shipped = shipped.replace(old, new)
        assert not re.search(r"replica-\d", shipped), "the file is for two replicas"

        kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        scratch = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
            f"http {{ access_log off; {scratch}\n{shipped}}}"
        )
        flags = "-e", "stderr", "-p", self.folder, "-c", "nginx.conf"
        self._await_service(self._start("nginx", *flags))
