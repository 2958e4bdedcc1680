"""What may follow the question mark in a program's request."""

from typing import Literal

from pydantic import BaseModel, Field


class Token(BaseModel, extra="forbid"):
    api_key: str | None = Field(None, exclude=True, description="The token, if not in a header.")


class Search(Token):
    time_limit: float | None = Field(None, description="Seconds. By default until it converges.")
    iterations: int | None = Field(None, description="For each chain, instead of a time limit.")
    seed: int = 0
    objective: Literal["cost", "distance", "vehicles"] = "cost"
