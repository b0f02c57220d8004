"""A site's `accounts.json`. It is read for each question, so a change counts at once."""

import hmac
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from kg.accounts import hashes
from kg.accounts.actors import Actor, Role
from kg.accounts.private import PrivateFiles
from kg.errors import NotFoundError, SiteError
from kg.storage import disk

MIN_PASSWORD_CHARACTERS = 12

_NAME = re.compile(r"[a-z0-9][a-z0-9._-]{0,39}")
_ID_DIGITS = 8


@dataclass(frozen=True)
class Token:
    sha256: str = field(repr=False)
    created: str
    note: str

    @property
    def id(self) -> str:
        return self.sha256[:_ID_DIGITS]


@dataclass(frozen=True)
class Account(Actor):
    password: str | None = field(default=None, repr=False)
    tokens: tuple[Token, ...] = ()

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Account":
        tokens = tuple(Token(**each) for each in data["tokens"])
        return cls(**{**data, "role": Role(data["role"]), "tokens": tokens})


class Accounts:
    def __init__(self, site: Path) -> None:
        self._files = PrivateFiles(site)
        self._path = self._files.path / "accounts.json"

    def all(self) -> dict[str, Account]:
        try:
            return {each["name"]: Account.from_json(each) for each in disk.read_json(self._path)}
        except FileNotFoundError:
            return {}
        except (ValueError, KeyError, TypeError):
            raise SiteError("The site's accounts.json is damaged. Restore a backup.") from None

    def get(self, name: str) -> Account:
        return _named(self.all(), name)

    def with_token(self, token: str) -> Account | None:
        hashed = hashes.hash_token(token)
        for account in self.all().values():
            if any(hmac.compare_digest(each.sha256, hashed) for each in account.tokens):
                return account
        return None

    def with_password(self, name: str, password: str) -> Account | None:
        account = self.all().get(name)
        known = hashes.is_password(password, account.password if account else None)
        return account if known else None

    def add(self, name: str, role: Role, label: str | None = None) -> Account:
        if not _NAME.fullmatch(name):
            raise SiteError(
                f"{name!r} cannot name an account, as the name goes in URLs. Use up to 40 small "
                "ASCII letters, digits, dots and hyphens, and give the full name with --name."
            )
        with self._changing() as accounts:
            if name in accounts:
                raise SiteError(f"The account {name} exists. `tenseki user set` changes it.")
            accounts[name] = Account(name, role, label or name)
        return accounts[name]

    def change(self, name: str, *, role: Role | None = None, label: str | None = None) -> Account:
        with self._changing() as accounts:
            account = _named(accounts, name)
            accounts[name] = replace(
                account, role=role or account.role, label=label or account.label
            )
        return accounts[name]

    def remove(self, name: str) -> None:
        with self._changing() as accounts:
            del accounts[_named(accounts, name).name]

    def set_password(self, name: str, password: str) -> None:
        if len(password) < MIN_PASSWORD_CHARACTERS:
            raise SiteError(
                f"The password is too short. Use {MIN_PASSWORD_CHARACTERS} characters or more."
            )
        hashed = hashes.hash_password(password)
        with self._changing() as accounts:
            accounts[name] = replace(_named(accounts, name), password=hashed)

    def issue_token(self, name: str, note: str = "") -> str:
        """A new token. Only its hash is kept, so it can never be shown again."""
        secret = hashes.new_token()
        token = Token(hashes.hash_token(secret), datetime.now(UTC).date().isoformat(), note)
        with self._changing() as accounts:
            account = _named(accounts, name)
            accounts[name] = replace(account, tokens=(*account.tokens, token))
        return secret

    def revoke_tokens(self, name: str, token_id: str | None = None) -> int:
        """Revoke one token, or all of an account's. Says how many went."""
        with self._changing() as accounts:
            account = _named(accounts, name)
            kept = tuple(each for each in account.tokens if token_id not in (None, each.id))
            if token_id is not None and kept == account.tokens:
                raise NotFoundError(
                    f"{name} has no token with that id. `tenseki user list` shows the ids."
                )
            accounts[name] = replace(account, tokens=kept)
        return len(account.tokens) - len(kept)

    @contextmanager
    def _changing(self) -> Iterator[dict[str, Account]]:
        with self._files.locked():
            accounts = self.all()
            yield accounts
            entries = [asdict(account) for _, account in sorted(accounts.items())]
            # Unescaped, so that a name which no graph could hold fails here.
            self._files.write(self._path.name, json.dumps(entries, indent=1, ensure_ascii=False))


def _named(accounts: dict[str, Account], name: str) -> Account:
    if name not in accounts:
        raise NotFoundError(f"There is no account {name!r}. `tenseki user list` shows them.")
    return accounts[name]
