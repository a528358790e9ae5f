"""A real OpenLDAP server on loopback."""

import socket
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

from ldap3 import Connection

from tests.support import needs
from tests.support.network import certificate, free_port
from tests.support.server import wait_until

BASE = "dc=example,dc=edu"
MANAGER, MANAGER_PASSWORD = f"cn=manager,{BASE}", "the manager's password"

# Like Active Directory, it takes a name with an empty password as an anonymous bind.
_CONFIGURATION = """
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/nis.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
allow bind_anon_dn
TLSCertificateFile {cert}
TLSCertificateKeyFile {key}
database mdb
dbnosync
directory {folder}
suffix "{base}"
rootdn "{manager}"
rootpw "{password}"
"""


@contextmanager
def running_slapd(folder):
    program, (cert, key) = needs.slapd(), certificate(folder)
    (folder / "slapd.conf").write_text(
        _CONFIGURATION.format(
            cert=cert, key=key, folder=folder, base=BASE, manager=MANAGER, password=MANAGER_PASSWORD
        )
    )
    port, secure_port = free_port(), free_port()
    urls = f"ldap://127.0.0.1:{port} ldaps://127.0.0.1:{secure_port}"
    process = subprocess.Popen([program, "-d", "0", "-f", folder / "slapd.conf", "-h", urls])

    def is_listening():
        assert process.poll() is None, "slapd ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_until(is_listening)
        manager = Connection(
            urls.split()[0], MANAGER, MANAGER_PASSWORD, auto_bind=True, raise_exceptions=True
        )
        manager.add(BASE, ["dcObject", "organization"], {"o": "Example"})
        yield SimpleNamespace(port=port, secure_port=secure_port, cert=cert, manager=manager)
        manager.unbind()
    finally:
        process.terminate()
        process.wait(30)
