"""What the doctor finds."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

Status = Literal["ok", "warning", "fault", "unchecked"]


@dataclass(frozen=True)
class Finding:
    """`check` is link, rate, loss, stuck, clipping, noise, tacho or rig. `channel` may be empty."""

    check: str
    status: Status
    message: str
    remedy: str = ""
    channel: str = ""


@dataclass(frozen=True)
class Diagnosis:
    port: str
    findings: Sequence[Finding]

    @property
    def ok(self) -> bool:
        """Whether there is no fault. There may still be warnings."""
        return all(finding.status != "fault" for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        warnings = [
            {"code": f.check, "message": f"{f.channel}: {f.message} {f.remedy}".removeprefix(": ").strip()}
            for f in self.findings
            if f.status in ("warning", "fault")
        ]
        checks = [asdict(finding) for finding in self.findings]
        return {"port": self.port, "ok": self.ok, "checks": checks, "warnings": warnings}
