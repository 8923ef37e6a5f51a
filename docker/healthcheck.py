"""The image's health check: /healthz on loopback, with or without TLS."""

import os
import ssl
import sys
from http.client import HTTPConnection, HTTPException, HTTPSConnection


def is_healthy(connection: HTTPConnection) -> bool:
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False


# Kubernetes may have put a service's address in the variable.
given = os.environ.get("STRIKELINE_HTTP_PORT", "")
port = int(given) if given.isdigit() else 9880
# The certificate names the venue as others see it, and nothing secret is sent.
unverified = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
unverified.check_hostname = False
unverified.verify_mode = ssl.CERT_NONE
plain = HTTPConnection("127.0.0.1", port, timeout=1)
secure = HTTPSConnection("127.0.0.1", port, timeout=1, context=unverified)
sys.exit(0 if is_healthy(plain) or is_healthy(secure) else 1)
