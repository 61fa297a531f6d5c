"""A result's operators, as SciPy's sparse matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Iterator, Mapping

from . import _subfield

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

_GROUP = "/operators/"


class Operators(Mapping[str, "csr_matrix"]):
    """By name: those that a result has stored, and those that `store_operators = true` would have added.

    One of the latter is assembled when it is looked up, and is not kept.
    """

    def __init__(self, record: _subfield.Record) -> None:
        self._record = record
        self._stored = [path.removeprefix(_GROUP) for path in record.matrix_shapes() if path.startswith(_GROUP)]
        self._names = self._stored + _subfield.explicit_operator_names(record)

    def __getitem__(self, name: str) -> csr_matrix:
        from scipy.sparse import csr_matrix  # It takes longer to load than all else.

        if name not in self:
            raise KeyError(f"there is no operator {name!r}; there are: {', '.join(self._names) or 'none'}")
        record = self._record if name in self._stored else _subfield.explicit_operator(self._record, name)
        arrays = tuple(record.array(f"{_GROUP}{name}/{part}") for part in ("data", "indices", "indptr"))
        return csr_matrix(arrays, shape=record.matrix_shapes()[_GROUP + name], copy=True)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<subfield.Operators: {', '.join(self._names)}>"
