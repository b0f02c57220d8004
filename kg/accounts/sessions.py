"""What a server's workers share about signing in: a secret, failed attempts and ended sessions."""

import hmac
import json
import math
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kg.accounts.hashing import hash_token
from kg.accounts.register import Account, Accounts
from kg.errors import SiteError
from kg.storage import disk

ATTEMPT_MINUTES = 15

# A reading room, or a proxy, puts many people behind one address.
_PEOPLE_PER_ADDRESS = 10

#: For each key, the times at which its entries lapse.
_Ledger = dict[str, list[float]]


class TooManyAttemptsError(SiteError):
    def __init__(self, seconds: float) -> None:
        super().__init__("Too many attempts to sign in have failed. Try again later.")
        self.seconds = math.ceil(seconds)


class Sessions:
    def __init__(self, site: Path) -> None:
        self._accounts = Accounts(site)
        self._folder = site / "accounts"

    def secret(self, *, make: bool = False) -> str | None:
        """What signs the cookies. Deleting its file signs everybody out."""
        path = self._folder / "secret"
        if make and not path.exists():
            with self._locked():
                if not path.exists():
                    _write_private(path, secrets.token_hex(32))
        try:
            return path.read_text().strip() or None
        except FileNotFoundError:
            return None

    def attempt(self, name: str, password: str, address: str, *, most: int) -> Account | None:
        """Try a password, unless this name or this address has failed too often of late."""
        # A new password starts a new count, so an operator can let somebody in at once.
        known = self._accounts.all().get(name)
        of_name = hash_token(f"name {name} {known and known.password}")
        allowed = {of_name: most, hash_token(f"address {address}"): most * _PEOPLE_PER_ADDRESS}
        # One at a time: none slips past the count, and one hash's memory is enough.
        with self._changing("attempts") as failures:
            for key, limit in allowed.items():
                if len(lapses := failures.get(key, [])) >= limit:
                    raise TooManyAttemptsError(lapses[-limit] - time.time())
            if account := self._accounts.with_password(name, password):
                failures.pop(of_name, None)
                return account
            for key in allowed:
                failures.setdefault(key, []).append(time.time() + ATTEMPT_MINUTES * 60)
        return None

    def stamp(self, account: Account) -> str:
        """Changes with the account's role, name or password, and betrays none of them."""
        state = json.dumps([account.name, account.role, account.label, account.password])
        return hmac.new((self.secret() or "").encode(), state.encode(), "sha256").hexdigest()[:32]

    def holder(self, session: str, name: str, stamp: str) -> Account | None:
        """Whose session this is, unless it was ended or the account has changed."""
        account = self._accounts.all().get(name)
        stands = account and hmac.compare_digest(self.stamp(account), stamp)
        return account if stands and hash_token(session) not in self._read("ended") else None

    def end(self, session: str, *, lifetime_seconds: float) -> None:
        """Make copies of its cookie worthless too."""
        with self._changing("ended") as ended:
            ended[hash_token(session)] = [time.time() + lifetime_seconds]

    def _read(self, name: str) -> _Ledger:
        try:
            kept: _Ledger = disk.read_json(self._folder / f"{name}.json")
        except FileNotFoundError:
            return {}
        now = time.time()
        return {key: live for key, times in kept.items() if (live := [x for x in times if x > now])}

    @contextmanager
    def _changing(self, name: str) -> Iterator[_Ledger]:
        with self._locked():
            ledger = self._read(name)
            yield ledger
            _write_private(self._folder / f"{name}.json", json.dumps(ledger))

    @contextmanager
    def _locked(self) -> Iterator[None]:
        self._folder.mkdir(mode=0o700, exist_ok=True)
        with disk.exclusive_lock(self._folder / "lock"):
            yield


def _write_private(path: Path, text: str) -> None:
    with disk.replacing(path) as file:
        os.fchmod(file.fileno(), 0o600)
        file.write(text.encode())
