"""What makes a cookie count: the site's secret, the account's state, and no signing out."""

import hmac
import json
import secrets
import time
from pathlib import Path

from kg.accounts.hashes import hash_token
from kg.accounts.private import PrivateFiles
from kg.accounts.register import Account, Accounts

_SECRET = "secret"
_ENDED = "ended.json"


class Sessions:
    def __init__(self, site: Path) -> None:
        self._accounts = Accounts(site)
        self._files = PrivateFiles(site)

    def secret(self, *, make: bool = False) -> str | None:
        """What signs the cookies. Deleting its file signs everybody out."""
        path = self._files.path / _SECRET
        if make and not path.exists():
            with self._files.locked():
                if not path.exists():
                    self._files.write(_SECRET, secrets.token_hex(32))
        try:
            return path.read_text().strip() or None
        except FileNotFoundError:
            return None

    def stamp(self, account: Account, purpose: str = "session") -> str:
        """Changes with the account's role, name or password, and betrays none of them."""
        state = json.dumps([purpose, account.name, account.role, account.label, account.password])
        return hmac.new((self.secret() or "").encode(), state.encode(), "sha256").hexdigest()[:32]

    def holder(self, session: str, name: str, stamp: str) -> Account | None:
        """Whose session this is, unless it was ended or the account has changed."""
        account = self._accounts.all().get(name)
        stands = account and hmac.compare_digest(self.stamp(account), stamp)
        return account if stands and hash_token(session) not in self._files.ledger(_ENDED) else None

    def end(self, session: str, *, lifetime_seconds: float) -> None:
        """Make copies of its cookie worthless too."""
        with self._files.changing_ledger(_ENDED) as ended:
            ended[hash_token(session)] = [time.time() + lifetime_seconds]

    def mark_for(self, account: Account) -> str:
        """For a browser to keep, as proof that it once knew this account's password."""
        browser = secrets.token_hex(8)
        return f"{browser}.{self.stamp(account, f'browser {browser}')}"

    def marked_browser(self, mark: str, name: str) -> str | None:
        """The id of the browser that was given this mark, if it is true and for this account."""
        account, (browser, _, stamp) = self._accounts.all().get(name), mark.partition(".")
        if not account or not mark.isascii():
            return None
        is_true = hmac.compare_digest(self.stamp(account, f"browser {browser}"), stamp)
        return browser if is_true else None
