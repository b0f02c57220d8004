"""Counting wrong passwords, so that a guesser is stopped and nobody else is."""

import math
import time
from pathlib import Path

from kg.accounts.hashes import hash_token
from kg.accounts.private import PrivateFiles
from kg.accounts.register import Account, Accounts
from kg.errors import SiteError

_LEDGER = "attempts.json"
_COUNTED_SECONDS = 15 * 60
# A reading room puts many people behind one address.
_PEOPLE_PER_ORIGIN = 10


class TooManyAttemptsError(SiteError):
    def __init__(self, seconds: float) -> None:
        super().__init__("Too many attempts to sign in have failed. Try again later.")
        self.seconds = math.ceil(seconds)


def attempt(site: Path, name: str, password: str, *, origin: str, most: int) -> Account | None:
    """Try a password, unless too many from this origin, an address or a browser, were wrong.

    No count is kept of an account as such, or anybody could lock its holder out.
    """
    accounts, files = Accounts(site), PrivateFiles(site)
    # A new password starts a new count, so an operator can let somebody in at once.
    known = accounts.all().get(name)
    of_account = hash_token(f"{origin} {name} {known and known.password}")
    of_origin = hash_token(origin)
    lapses = time.time() + _COUNTED_SECONDS
    # It counts as wrong until it proves right, so that none slips past while others are hashed.
    with files.changing_ledger(_LEDGER) as failures:
        for key, allowed in ((of_account, most), (of_origin, most * _PEOPLE_PER_ORIGIN)):
            if len(counted := failures.setdefault(key, [])) >= allowed:
                raise TooManyAttemptsError(counted[-allowed] - time.time())
            counted.append(lapses)
    if account := accounts.with_password(name, password):
        with files.changing_ledger(_LEDGER) as failures:
            failures.pop(of_account, None)
            failures[of_origin] = [each for each in failures.get(of_origin, ()) if each != lapses]
    return account
