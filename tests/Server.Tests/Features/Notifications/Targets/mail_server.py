"""A real SMTP server for the mail tests, on three free loopback ports: TLS, STARTTLS and plain.

Usage: mail_server.py PEM_FILE USER PASSWORD. It prints the ports, then each mail, as a line of JSON, and ends with
its standard input. The first two ports demand a login.
"""

import asyncio
import email
import email.policy
import json
import logging
import ssl
import sys

try:
    from aiosmtpd.smtp import SMTP, AuthResult
except ImportError:
    sys.exit(77)

pem_file, user, password = sys.argv[1:]


class Mailboxes:
    """Takes mail for anyone, except that nobody@ does not exist and greylisted@ is put off once."""

    def __init__(self):
        self.has_put_off = False

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 No such user"
        if address.startswith("greylisted@") and not self.has_put_off:
            self.has_put_off = True
            return "451 Try again later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail = {
            "recipients": " ".join(envelope.rcpt_tos),
            "encrypted": server.transport.get_extra_info("ssl_object") is not None,
            "logged_in": bool(session.authenticated),
            "headers": {name: str(value) for name, value in message.items()},
            "text": message.get_content(),
        }
        print(json.dumps(mail), flush=True)
        return "250 OK"


def authenticate(server, session, envelope, mechanism, login):
    return AuthResult(success=(login.login, login.password) == (user.encode(), password.encode()), handled=False)


async def main():
    loop = asyncio.get_running_loop()
    mailboxes = Mailboxes()
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(pem_file)

    async def listen(from_the_start=None, **options):
        server = await loop.create_server(
            lambda: SMTP(mailboxes, hostname="localhost", **options), "127.0.0.1", 0, ssl=from_the_start
        )
        return server.sockets[0].getsockname()[1]

    login = {"authenticator": authenticate, "auth_required": True}
    ports = {
        "tls": await listen(tls, auth_require_tls=False, **login),
        "starttls": await listen(tls_context=tls, require_starttls=True, **login),
        "plain": await listen(),
    }
    print(json.dumps(ports), flush=True)
    await loop.run_in_executor(None, sys.stdin.read)


logging.disable()
asyncio.run(main())
