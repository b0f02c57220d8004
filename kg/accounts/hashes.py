"""Secrets, and the hashes that are kept in their place."""

import hashlib
import hmac
import re
import secrets
import unicodedata

# 32 MB and three passes, one of the settings of equal strength that OWASP lists for scrypt.
_COST = (1 << 15, 8, 3)
_TOKEN_PREFIX = "tenseki_"


def new_token() -> str:
    return _TOKEN_PREFIX + secrets.token_urlsafe(32)


def without_tokens(text: str) -> str:
    return re.sub(rf"{_TOKEN_PREFIX}[\w-]{{20,}}", f"{_TOKEN_PREFIX}REMOVED", text)


def hash_token(token: str) -> str:
    """A token is too random to be guessed, so a quick hash will do."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def hash_password(password: str) -> str:
    salt = secrets.token_hex(16)
    return ":".join(("scrypt", *map(str, _COST), salt, _scrypt(password, salt, *_COST)))


def is_password(password: str, hashed: str | None) -> bool:
    """Takes as long with no hash as with one, so that the time does not tell who has an account."""
    if not hashed:
        hash_password(password)
        return False
    _, n, r, p, salt, expected = hashed.split(":")
    return hmac.compare_digest(_scrypt(password, salt, int(n), int(r), int(p)), expected)


def _scrypt(password: str, salt: str, n: int, r: int, p: int) -> str:
    # A Japanese keyboard may give the same letters full-width.
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return hashlib.scrypt(typed, salt=salt.encode(), n=n, r=r, p=p, maxmem=256 * n * r).hex()
