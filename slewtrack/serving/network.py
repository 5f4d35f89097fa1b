"""The socket that `serve` listens on, and the addresses at which it is reached."""

import errno
import ipaddress
import os
import socket

import ifaddr
from django.conf import settings
from django.core.management import CommandError

from slewtrack.environment import host_header


def bind(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"There is no port {port}. Choose one from 1 to 65535.")
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    if os.name == "posix":  # on Windows this would let two servers share a port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except (OSError, TypeError) as error:
        listener.close()
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            problem = f"Port {port} is in use. Stop the program that has it, or choose another with --port."
        elif code == errno.EACCES:
            problem = f"This user may not open port {port}. Choose one above 1023 with --port."
        else:
            problem = f"{host} is not an address of this machine. Use --host 0.0.0.0 for all that it has."
        raise CommandError(problem) from None
    return listener


def reachable_hosts(host: str) -> list[str]:
    """What people may type to reach a server bound to `host`, the likeliest first."""
    if host not in {"0.0.0.0", "::", ""}:
        return [host_header(host)]
    own = [
        ipaddress.ip_address(entry.ip if isinstance(entry.ip, str) else entry.ip[0])
        for adapter in ifaddr.get_adapters()
        for entry in adapter.ips
    ]
    usable = [a for a in own if not a.is_link_local and a.version == (6 if host == "::" else 4)]
    return [host_header(str(address)) for address in sorted(usable, key=lambda address: address.is_loopback)]


def adopt_address(host: str, port: int) -> list[str]:
    """Lets requests for this address in and points links at it. Returns the URLs to show."""
    hosts = reachable_hosts(host) or ["localhost"]
    name = socket.gethostname().lower()
    settings.ALLOWED_HOSTS += [*hosts, host_header(host), name, f"{name}.local"]
    if settings.SITE_URL_IS_SET:
        return [settings.SITE_URL]
    urls = [f"http://{each}:{port}" for each in hosts]
    settings.SITE_URL = urls[0]
    settings.LAST_ADDRESS_FILE.write_text(urls[0])
    return urls
