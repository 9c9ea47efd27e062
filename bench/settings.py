"""What the command line has chosen."""

from dataclasses import dataclass
from pathlib import Path

SLOWDOWN_BY_ENGINE = {"probe": 1, "breakpoint": 200, "step": 1000}


@dataclass(frozen=True)
class Settings:
    workloads: list[str]
    engine: str
    fuel: int
    runs: int
    gdb_seconds: float
    folder: Path
    beside: str | None  # another build of ctrace

    @property
    def record_options(self) -> list[str]:
        return f"--engine {self.engine} --fuel {self.fuel} --compress".split()

    def scaled(self, amount: int) -> str:
        """An amount of work that suits the probe, made to suit the engine."""
        return str(amount // SLOWDOWN_BY_ENGINE[self.engine])
