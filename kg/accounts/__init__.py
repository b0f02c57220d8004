"""Who may write. Accounts lie in the site's folder, and never in the graph."""

from kg.accounts.actors import OPERATOR, Actor, Role, program
from kg.accounts.register import Account, Accounts

__all__ = ["OPERATOR", "Account", "Accounts", "Actor", "Role", "program"]
