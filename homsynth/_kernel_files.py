"""Keep each compiled kernel in a file of its own, which proves that it is whole before it is run.

Numba's own files have no checksum. They are also numbered through an index that all processors share, so two machines
that compile at once can each be handed the other's machine code.
"""

import hashlib
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_SEAL_BYTES = 32


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any], source_key: str) -> None:
        super().__init__(function)
        stem = Path(self.cache_path, self._impl.filename_base)
        self._cache_file = _SealedFiles(stem, source_key)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """Numba would first import all that it can compile, and scipy. Machine code needs none of that."""
        return self._load_overload(signature, target_context)


class _SealedFiles:
    """Numba's `key` holds the signature, the processor with its features, and a hash of the bytecode."""

    def __init__(self, stem: Path, source_key: str) -> None:
        self._stem, self._source_key = stem, source_key

    def load(self, key: Any) -> Any:
        """None, which makes Numba compile, unless the file is whole and was made for this key."""
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        payload = content[_SEAL_BYTES:]
        if content[:_SEAL_BYTES] != self._seal(key, payload):
            return None
        stored_key, kernel = pickle.loads(payload)  # noqa: S301 - kernels are code, so the folder is trusted anyway
        return kernel if stored_key == key else None

    def save(self, key: Any, kernel: Any) -> None:
        path, payload = self._path(key), dumps((key, kernel))
        draft = path.with_name(f".{secrets.token_hex(8)}")
        try:
            draft.write_bytes(self._seal(key, payload) + payload)
            draft.replace(path)
        except OSError as error:
            print(f"homsynth: a kernel cannot be kept in {path.parent}: {error.strerror}.", file=sys.stderr)
        finally:
            with suppress(OSError):
                draft.unlink()

    def _path(self, key: Any) -> Path:
        return Path(f"{self._stem}.{self._seal(key, b'').hex()[:16]}.kernel")

    def _seal(self, key: Any, payload: bytes) -> bytes:
        return hashlib.sha256(repr((key, self._source_key)).encode() + payload).digest()
