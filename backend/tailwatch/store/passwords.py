"""Passwords, kept as Argon2id hashes."""

import secrets
import unicodedata
from functools import cache
from threading import Semaphore

from pwdlib import PasswordHash

from tailwatch.errors import InputError

SHORTEST, LONGEST = 12, 200
_FEWEST_DIFFERENT = 5
_hasher = PasswordHash.recommended()
_memory = Semaphore(4)
"""Each hash takes 64 MB while it is worked out."""


def hash_new(password: str, account_name: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError(f"a password must have from {SHORTEST} to {LONGEST} characters")
    if len(set(password.casefold().replace(account_name, ""))) < _FEWEST_DIFFERENT:
        raise InputError("that password is too easy to guess; try a few unrelated words")
    with _memory:
        return _hasher.hash(_encoded(password))


def matches(password: str, stored: str | None) -> bool:
    """It takes as long without a hash, so that the time does not tell which accounts exist."""
    with _memory:
        return _hasher.verify(_encoded(password), stored or _decoy()) and stored is not None


@cache
def _decoy() -> str:
    return _hasher.hash(secrets.token_bytes())


def _encoded(password: str) -> bytes:
    # Keyboards differ in whether "å" is one character or two.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")
