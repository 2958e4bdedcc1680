"""The errors that users can cause and mend."""

from collections.abc import Mapping, Sequence

Fault = tuple[int | None, str, str]  # a row, a field and a message


class InputError(ValueError):
    """A problem, plan or setting that cannot be used. The message says where and why."""


class FieldError(InputError):
    """Bad values in a problem, each with its row, so that a reader can name its line.

    `others` has the further rows that a contradiction involves.
    """

    def __init__(
        self, faults: list[Fault], others: Mapping[Fault, Sequence[int]] | None = None
    ) -> None:
        self.faults, self.others = faults, others or {}
        super().__init__(
            "\n".join(
                f"{field}: {message}" if row is None else f"row {row}, {field}: {message}"
                for row, field, message in faults
            )
        )

    def __reduce__(self) -> tuple:
        return type(self), (self.faults,), vars(self)


class RoadError(InputError):
    """A road server has failed, or has no roads for a place."""


class EngineError(RuntimeError):
    """An engine cannot run here, or has failed. The message says what to do."""


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name}: {value!r} is not one of {', '.join(choices)}")
