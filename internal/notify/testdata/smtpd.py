"""A mail server on loopback: smtpd.py SECURITY PEM.

Prints its port, then a line of JSON for each mail as Python decodes it.
"""
import asyncio, email, email.policy, json, ssl, sys
from aiosmtpd.smtp import SMTP, AuthResult

security, pem = sys.argv[1:]
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain(pem)


class Handler:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 no such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        print(json.dumps({
            "To": envelope.rcpt_tos, "Headers": mail.keys(), "Subject": mail["Subject"].strip(),
            "Body": mail.get_content(), "Authenticated": bool(session.authenticated),
        }), flush=True)
        return "250 OK"


def authenticate(server, session, envelope, mechanism, data):
    return AuthResult(success=(data.login, data.password) == (b"ata", b"s3cret"), handled=False)


def connection():
    starttls = security == "starttls"
    return SMTP(Handler(), hostname="localhost", authenticator=authenticate,
                tls_context=context if starttls else None, require_starttls=starttls, auth_require_tls=starttls)


async def main():
    server = await asyncio.get_running_loop().create_server(
        connection, "127.0.0.1", 0, ssl=context if security == "tls" else None)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()

asyncio.run(main())
