"""A gang that divides its labour: slanderers attack the reliable, and praise the protected."""

from repsys.model.records import Strategy


def gang(p: float) -> list[Strategy]:
    """Each type's chances of praising a reliable entity, a slanderer and a protected one."""
    slanderer, protected = (0.0, 0.0, 1.0), (1.0, 0.0, 1.0)
    return [slanderer, protected]
